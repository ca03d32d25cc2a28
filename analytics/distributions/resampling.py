"""What the bootstraps of counts and of intervals share."""

from typing import Any

import numpy as np

from analytics.core import FloatArray, setting

LEVEL = 0.95
SIGNIFICANCE = 0.05
Range = tuple[float, float]


def resamples_setting(default: int, help: str) -> Any:
    return setting(default, "Resamples", help, step=100, ge=19, le=9_999)


def simulated_p(simulated: FloatArray, observed: float) -> float:
    """The share of simulated values at least as large, counting the observed one, so that it is never 0."""
    as_large = np.count_nonzero(simulated >= observed - 1e-9 * abs(observed))
    return float((1 + as_large) / (1 + simulated.size))


def central_band(samples: FloatArray) -> FloatArray:
    """The percentile limits of each column, lower then upper."""
    return np.quantile(samples, [(1 - LEVEL) / 2, (1 + LEVEL) / 2], axis=0)


def central_range(samples: FloatArray) -> Range:
    low, high = central_band(samples)
    return float(low), float(high)


def p_value_text(p: float | None, resamples: int) -> str:
    """A simulated p for a table. The least that the simulation can give is only a bound."""
    if p is None:
        return "–"
    return f"≤ {p:.2g}" if p * (resamples + 1) < 1.5 else f"{p:.2g}"


def p_text(p: float, resamples: int) -> str:
    value = p_value_text(p, resamples)
    return f"p {value}" if value.startswith("≤") else f"p = {value}"


def number_text(value: float, digits: int = 3) -> str:
    """Significant digits, without an exponent for ordinary large numbers."""
    return (f"{value:,.0f}" if 10**digits - 1 < abs(value) < 1e7 else f"{value:.{digits}g}").replace("-", "−")


def range_text(limits: Range) -> str:
    return " to ".join(map(number_text, limits))


def events_text(count: int) -> str:
    return "1 event" if count == 1 else f"{count:,} events"


def caution_notes(series: FloatArray, what: str) -> tuple[str, ...]:
    """A warning if the series is short, or its neighbours are correlated enough to matter."""
    if series.size < 30:
        return (f"With only {series.size} {what} the laws can hardly be told apart: a fit is weak evidence.",)
    if np.ptp(series[1:]) == 0 or np.ptp(series[:-1]) == 0:
        return ()
    correlation = np.corrcoef(series[1:], series[:-1])[0, 1]
    chance = 1.96 / np.sqrt(series.size)
    if abs(correlation) < max(chance, 0.05):
        return ()
    return (
        f"Successive {what} are correlated (r = {number_text(correlation, 2)}; chance gives ±{chance:.2g}), "
        "whereas the laws and their p-values take them as independent. Declustering may help.",
    )
