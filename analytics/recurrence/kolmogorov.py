"""The Kolmogorov–Smirnov test of the Gutenberg–Richter law, with p from simulated bin counts.

Under the law each event in or above a bin passes on to the next with one probability, so a simulated catalog
is a chain of binomial draws, whatever its number of events. As in Mizrahi et al. (2021), b is not fitted
anew to the simulated catalogs.
"""

import numpy as np

from analytics.core import BoolArray, FloatArray, IntArray
from analytics.recurrence.tally import Tally

PASSING_P = 0.1
_MOST_CHAINS = 200_000


def expected_cumulative(tally: Tally, rung: int, rows: IntArray) -> FloatArray:
    """The law's counts at or above each candidate from `rung` on, as fitted there."""
    above = np.arange(tally.ladder.size - rung) * tally.ladder.width
    return tally.cumulative[rows, rung, None] * 10 ** (-tally.curves.b[rows, rung, None] * above)


def p_value(tally: Tally, rung: int, simulations: int, seed: int, row: int = 0) -> float:
    """The share of simulated catalogs that miss the law by as much as one sample does."""
    observed = _observed(tally, rung, np.array([row]))
    return float(_count_as_far(observed, simulations, np.random.default_rng(seed))[0] / simulations)


def passes(
    tally: Tally, rung: int, rows: IntArray, simulations: int, random: np.random.Generator
) -> BoolArray:
    """Whether p ≥ 0.1, for many samples. Each is simulated only until its answer is clear."""
    observed = _observed(tally, rung, rows)
    n, _, gap = observed
    # Beyond the Dvoretzky–Kiefer–Wolfowitz bound, p is certainly too small.
    undecided = np.flatnonzero(2 * np.exp(-2 * gap**2 / n) >= PASSING_P)
    as_far, p, done = np.zeros(rows.size), np.zeros(rows.size), 0
    while undecided.size and done < simulations:
        batch = min(max(16, 3 * done), simulations - done)
        for part in np.array_split(undecided, 1 + undecided.size * batch // _MOST_CHAINS):
            as_far[part] += _count_as_far(observed[:, part], batch, random)
        done += batch
        p[undecided] = as_far[undecided] / done
        standard_error = np.sqrt(PASSING_P * (1 - PASSING_P) / done)
        undecided = undecided[np.abs(p[undecided] - PASSING_P) < 3.5 * standard_error]
    return p >= PASSING_P


def _observed(tally: Tally, rung: int, rows: IntArray) -> FloatArray:
    """Three rows: the events, the probability of passing on, and the largest gap from the law in events."""
    gap = np.abs(tally.cumulative[rows, rung:] - expected_cumulative(tally, rung, rows)).max(axis=1)
    onward = 10 ** (-tally.curves.b[rows, rung] * tally.ladder.width)
    return np.array([tally.cumulative[rows, rung], onward, gap])


def _count_as_far(observed: FloatArray, simulations: int, random: np.random.Generator) -> IntArray:
    """For each sample, how many simulated catalogs have a gap at least as large."""
    expected, onward, gap = observed.copy()
    gap = np.maximum(gap * (1 - 1e-9), 1e-9)
    sample = np.repeat(np.arange(gap.size), simulations)
    remaining = np.rint(expected[sample]).astype(np.int64)
    as_far = np.zeros(gap.size, dtype=np.int64)
    while sample.size:
        remaining = random.binomial(remaining, onward[sample])
        expected *= onward
        law, limit = expected[sample], gap[sample]
        reached = np.abs(remaining - law) >= limit
        as_far += np.bincount(sample[reached], minlength=gap.size)
        # Both counts only fall, so once both are below the gap they can never differ by it.
        going = ~reached & (np.maximum(remaining, law) >= limit)
        sample, remaining = sample[going], remaining[going]
    return as_far
