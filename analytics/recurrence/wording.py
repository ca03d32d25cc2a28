"""Numbers as the findings write them."""

import math


def signed(value: float, format: str) -> str:
    return f"{value:{format}}".replace("-", "−")


def size_text(size: float) -> str:
    """A magnitude or class, with the digits that it has: 5.0, 2.53, −0.4."""
    return signed(round(float(size), 4) + 0.0, "")


def interval_text(ends: tuple[float, float], format: str = ".3f") -> str:
    low, high = ends
    return "–" if math.isnan(low) else f"{signed(low, format)} to {signed(high, format)}"


def size_range_text(ends: tuple[float, float]) -> str:
    return "–" if math.isnan(ends[0]) else f"{size_text(ends[0])} to {size_text(ends[1])}"


def p_text(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {p:.3f}" if p < 0.1 else f"p = {p:.2f}"
