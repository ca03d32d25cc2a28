"""Finding the least likely runs of counts, in a catalog or in a simulated one."""

from collections.abc import Iterator, Sequence

import numpy as np

from analytics.core import IntArray, kernel
from analytics.distributions.counts.laws import CountLaw

Run = tuple[int, int]
"""The position of its first interval, and its length."""


@kernel
def highest_totals(counts: IntArray, lengths: IntArray) -> IntArray:
    """For each length, the most events in a run of that length."""
    cumulative = np.zeros(counts.size + 1, np.int64)
    for i in range(counts.size):
        cumulative[i + 1] = cumulative[i] + counts[i]
    highest = np.zeros(lengths.size, np.int64)
    for row in range(lengths.size):
        later = cumulative[lengths[row] :]
        most = later[0]
        for i in range(later.size):
            most = max(most, later[i] - cumulative[i])
        highest[row] = most
    return highest


def rarest_burst(counts: IntArray, law: CountLaw, lengths: IntArray) -> tuple[float, int]:
    """ln of the least chance that a run of one of these lengths has of its total or more, and that length."""
    totals = highest_totals(counts, lengths).tolist()
    return min(
        (law.log_tail_of_total(length, total, upper=True), length)
        for length, total in zip(lengths.tolist(), totals, strict=True)
    )


def ranked_bursts(counts: IntArray, law: CountLaw, lengths: IntArray) -> Iterator[Run]:
    """Runs above the mean that do not overlap, from the least likely on."""
    remaining, taken = counts.copy(), -int(counts.sum()) - 1
    while True:
        _, length = rarest_burst(remaining, law, lengths)
        cumulative = np.concatenate([[0], remaining.cumsum()])
        totals = cumulative[length:] - cumulative[:-length]
        first = int(totals.argmax())
        if totals[first] <= length * law.mean:
            return
        yield first, length
        remaining[first : first + length] = taken


def silent_runs(counts: IntArray) -> tuple[IntArray, IntArray]:
    """Where each run of empty intervals starts, and its length, which may be 0."""
    occupied = np.concatenate([[-1], np.flatnonzero(counts > 0), [counts.size]])
    return occupied[:-1] + 1, np.diff(occupied) - 1


def ranked_silences(counts: IntArray, most: int) -> Sequence[Run]:
    firsts, lengths = silent_runs(counts)
    return [
        (int(firsts[i]), int(lengths[i])) for i in np.argsort(-lengths, kind="stable")[:most] if lengths[i]
    ]


def rarest_silence(counts: IntArray, law: CountLaw) -> float:
    """ln P of the longest run of empty intervals."""
    return float(silent_runs(counts)[1].max() * law.log_probability(0))


def rarest_lull(counts: IntArray, law: CountLaw, length: int) -> float:
    """ln of the least chance that a run of this length has of its total or fewer."""
    fewest = -int(highest_totals(-counts, np.array([length]))[0])
    return law.log_tail_of_total(length, fewest, upper=False)
