"""Numbers as every subject's findings, notes and tables write them."""

import math

import numpy as np


def signed(value: float, format: str = "g") -> str:
    """With a true minus sign."""
    return f"{value:{format}}".replace("-", "−")


def size_text(size: float) -> str:
    """A magnitude or class, with the digits that it has: 5.0, 2.53, −0.4."""
    return signed(round(float(size), 4) + 0.0, "")


def interval_text(ends: tuple[float, float], format: str = ".3f") -> str:
    low, high = ends
    return "–" if math.isnan(low) else f"{signed(low, format)} to {signed(high, format)}"


def size_range_text(ends: tuple[float, float]) -> str:
    return "–" if math.isnan(ends[0]) else f"{size_text(ends[0])} to {size_text(ends[1])}"


def counted(count: int | np.integer, noun: str = "event") -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def percent(share: float, digits: int = 2) -> str:
    """A measured share, to so many significant digits."""
    decimals = max(0, digits - 1 - math.floor(math.log10(100 * share))) if share > 0 else 0
    return f"{np.format_float_positional(100 * share, decimals, trim='-')}%"


def given_percent(share: float) -> str:
    """A share that the user chose, with the digits that it has: 90%, 99.95%."""
    return percent(share, 6)


def chance_text(chance: float, digits: int = 2) -> str:
    """A probability, which rounding must not turn into a certainty."""
    if 0 < chance < 1e-4:
        return "<0.01%"
    last_digit = 10.0**-digits
    return f">{percent(1 - last_digit, digits)}" if chance > 1 - last_digit / 2 else percent(chance, digits)


def p_cell(p: float | None, simulations: int = 0) -> str:
    """A p-value for a table. The least that so many simulations can give is only a bound."""
    if p is None:
        return "–"
    if simulations and p * (simulations + 1) < 1.5:
        return f"≤ {p:.2g}"
    return "< 0.001" if p < 0.001 else f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def p_text(p: float, simulations: int = 0) -> str:
    """A p-value for a sentence: p = 0.31, p < 0.001, p ≤ 0.005."""
    value = p_cell(p, simulations)
    return f"p {value}" if value[0] in "<≤" else f"p = {value}"
