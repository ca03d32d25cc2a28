"""Fitting and testing the laws of counts. Each law is given by its code, its mean and its variance.

A sample is a histogram: its distinct `values`, ascending, and their `frequencies`.
"""

import math

import numpy as np

from analytics.core import FloatArray, kernel
from analytics.distributions.special import log_beta_tails, log_complement, log_gamma_tails

POISSON, POLYA, GAMMA = range(3)
LEAST_EXPECTED = 5.0
OVERDISPERSED = 1 + 1e-7
"""The ratio of variance to mean from which Pólya's law differs from Poisson's."""
_TABLE_SIZE = 500

Law = tuple[int, float, float]


@kernel
def _is_poisson(law: Law) -> bool:
    code, mean, variance = law
    return code == POISSON or (code == POLYA and variance <= mean * OVERDISPERSED)


@kernel
def log_tails(law: Law, count: float) -> tuple[float, float]:
    """ln P(X ≤ count) and ln P(X > count)."""
    code, mean, variance = law
    if count < 0:
        return -math.inf, 0.0
    if _is_poisson(law):
        beyond, within = log_gamma_tails(count + 1, mean)
        return within, beyond
    if code == POLYA:
        return log_beta_tails(mean * mean / (variance - mean), count + 1, mean / variance)
    return log_gamma_tails(mean * mean / variance, (count + 0.5) * mean / variance)


@kernel
def log_probability(law: Law, count: float) -> float:
    code, mean, variance = law
    if _is_poisson(law):
        return count * math.log(mean) - mean - math.lgamma(count + 1)
    if code == POLYA:
        size, ratio = mean * mean / (variance - mean), mean / variance
        ways = math.lgamma(count + size) - math.lgamma(size) - math.lgamma(count + 1)
        return ways + size * math.log(ratio) + count * math.log1p(-ratio)
    before, after = log_tails(law, count - 1), log_tails(law, count)
    larger, smaller = (after[0], before[0]) if count < mean else (before[1], after[1])
    return larger + log_complement(smaller - larger)


@kernel
def log_likelihood(law: Law, values: FloatArray, frequencies: FloatArray) -> float:
    total = 0.0
    for i in range(values.size):
        if frequencies[i]:
            total += frequencies[i] * log_probability(law, values[i])
    return total


@kernel
def _most_likely(law: Law, values: FloatArray, frequencies: FloatArray) -> Law:
    """Newton's method from `law`, on the logarithms of the mean and of the variance that is free."""
    code, mean, variance = law
    tied = 1.0 if code == POLYA else 0.0
    free, delta, grid = variance - tied * mean, 1e-3, np.empty((3, 3))
    for _ in range(40):
        for i in range(3):
            for j in range(3):
                near = mean * math.exp((i - 1) * delta)
                trial = (code, near, tied * near + free * math.exp((j - 1) * delta))
                grid[i, j] = log_likelihood(trial, values, frequencies)
        here = grid[1, 1]
        slope_x, slope_y = (grid[2, 1] - grid[0, 1]) / 2, (grid[1, 2] - grid[1, 0]) / 2
        xx = abs(2 * here - grid[2, 1] - grid[0, 1]) + 1e-13
        yy = abs(2 * here - grid[1, 2] - grid[1, 0]) + 1e-13
        xy = (grid[2, 0] + grid[0, 2] - grid[2, 2] - grid[0, 0]) / 4
        xy = xy if xy * xy < 0.98 * xx * yy else 0.0
        step_x = delta * (yy * slope_x - xy * slope_y) / (xx * yy - xy * xy)
        step_y = delta * (xx * slope_y - xy * slope_x) / (xx * yy - xy * xy)
        length, gain = 1 / max(1.0, abs(step_x), abs(step_y)), 0.0
        while length > 1e-3 and not gain > 0:
            near, spread = mean * math.exp(length * step_x), free * math.exp(length * step_y)
            gain = log_likelihood((code, near, tied * near + spread), values, frequencies) - here
            if gain > 0:
                mean, free = near, spread
            length /= 2
        if not gain > 1e-7:
            break
    return code, mean, tied * mean + free


@kernel
def fit(code: int, by_likelihood: bool, values: FloatArray, frequencies: FloatArray) -> Law:
    size = total = squares = 0.0
    for i in range(values.size):
        size += frequencies[i]
        total += frequencies[i] * values[i]
    # The floors keep the laws defined for a sample that is empty or constant.
    mean = max(total / size, 1e-12)
    for i in range(values.size):
        squares += frequencies[i] * (values[i] - mean) ** 2
    variance = max(squares / (size if by_likelihood else size - 1), 1e-6 * mean)
    if _is_poisson((code, mean, variance)):
        return code, mean, mean
    if by_likelihood and squares > 1e-6:
        return _most_likely((code, mean, variance), values, frequencies)
    return code, mean, variance


@kernel
def fit_rows(code: int, by_likelihood: bool, values: FloatArray, frequencies: FloatArray) -> FloatArray:
    """The mean and the variance, as two rows, of the law fitted to each row of `frequencies`."""
    moments = np.empty((2, len(frequencies)))
    for row in range(len(frequencies)):
        _, moments[0, row], moments[1, row] = fit(code, by_likelihood, values, frequencies[row])
    return moments


@kernel
def _survival_table(law: Law, largest: float) -> FloatArray:
    """P(X > m) for the small counts, by a recurrence that is far cheaper than the special functions."""
    code, mean, variance = law
    table = np.empty(0 if code == GAMMA else int(min(largest + 2, _TABLE_SIZE)))
    a = 0.0 if _is_poisson(law) else (variance / mean - 1) / mean
    probability = math.exp(-math.log1p(a * mean) / a if a > 0 else -mean)
    left, ratio = 1.0, mean / (1 + a * mean)
    for count in range(table.size):
        left -= probability
        table[count] = max(left, 0.0)
        probability *= ratio * (1 + a * count) / (count + 1)
    return table


@kernel
def _survival(law: Law, table: FloatArray, count: float) -> float:
    return table[int(count)] if 0 <= count < table.size else math.exp(log_tails(law, count)[1])


@kernel
def _first_below(law: Law, table: FloatArray, start: float, level: float) -> tuple[float, float]:
    """The least count m ≥ start with P(X > m) ≤ level, and that probability."""
    low, high, stride = start - 1, start, 1.0
    left = _survival(law, table, high)
    while left > level:
        low, high, stride = high, high + stride, 2 * stride
        left = _survival(law, table, high)
    while high - low > 1:
        middle = (low + high) // 2
        at_middle = _survival(law, table, middle)
        if at_middle > level:
            low = middle
        else:
            high, left = middle, at_middle
    return high, left


@kernel
def criteria(
    law: Law, values: FloatArray, frequencies: FloatArray, size: float, most_cells: int
) -> tuple[float, float, float]:
    """Pearson's χ², Kolmogorov's λ and the number of cells. `most_cells` is 0 for as many as can be had."""
    table = _survival_table(law, values[-1])
    gap, above, left, previous = 0.0, 1.0, 1.0, -1.0
    for i in range(values.size):
        if values[i] > previous + 1:
            gap = max(gap, abs(above - _survival(law, table, values[i] - 1)))
        above -= frequencies[i] / size
        previous = values[i]
        gap = max(gap, abs(above - _survival(law, table, previous)))

    chi_square, cells, edge, position, least = 0.0, 0.0, -1.0, 0, LEAST_EXPECTED / size
    while left > 0:
        wanted = max(least, left / (most_cells - cells)) if most_cells else least
        rest = 0.0
        if left - wanted >= least:
            edge, rest = _first_below(law, table, edge + 1, left - wanted)
        if rest < least:
            edge, rest = math.inf, 0.0
        observed, expected = 0.0, size * (left - rest)
        while position < values.size and values[position] <= edge:
            observed += frequencies[position]
            position += 1
        chi_square += (observed - expected) ** 2 / expected
        cells, left = cells + 1, rest
    return chi_square, gap * math.sqrt(size), cells


@kernel
def simulate_criteria(
    law: Law, by_likelihood: bool, size: int, most_cells: int, resamples: int, random: np.random.Generator
) -> FloatArray:
    """χ² and λ of samples drawn from the law, each against its own refit.

    A histogram is drawn whole, from its least value up, so the cost is that of its distinct values.
    """
    table = _survival_table(law, math.inf)
    values, frequencies = np.empty(16), np.empty(16)
    simulated = np.empty((resamples, 2))
    for row in range(resamples):
        distinct, remaining, count, left = 0, size, -1.0, 1.0
        while remaining:
            level = left * (1 - random.random()) ** (1 / remaining)
            count, left = _first_below(law, table, count + 1, level)
            alike = remaining if left <= 0 else 1 + random.binomial(remaining - 1, 1 - left / level)
            if distinct == values.size:
                values, frequencies = np.append(values, values), np.append(frequencies, frequencies)
            values[distinct], frequencies[distinct] = count, alike
            distinct, remaining = distinct + 1, remaining - alike
        refit = fit(law[0], by_likelihood, values[:distinct], frequencies[:distinct])
        found = criteria(refit, values[:distinct], frequencies[:distinct], float(size), most_cells)
        simulated[row, 0], simulated[row, 1] = found[0], found[1]
    return simulated


@kernel
def window_criteria(
    law: Law, refit: bool, by_likelihood: bool, windows: FloatArray, most_cells: int
) -> FloatArray:
    """χ² and λ of each row of `windows`, which is sorted, against `law` or against its own fit."""
    width = windows.shape[1]
    values, frequencies = np.empty(width), np.empty(width)
    found = np.empty((windows.shape[0], 2))
    for row in range(windows.shape[0]):
        distinct = 0
        for i in range(width):
            if i == 0 or windows[row, i] != windows[row, i - 1]:
                values[distinct], frequencies[distinct] = windows[row, i], 0.0
                distinct += 1
            frequencies[distinct - 1] += 1
        own = fit(law[0], by_likelihood, values[:distinct], frequencies[:distinct]) if refit else law
        both = criteria(own, values[:distinct], frequencies[:distinct], float(width), most_cells)
        found[row, 0], found[row, 1] = both[0], both[1]
    return found
