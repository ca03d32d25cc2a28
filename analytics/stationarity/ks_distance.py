"""The largest gap between the distribution functions of two back-to-back samples, at every position.

Values come as codes, their ranks among the distinct values, so tied values move together. Gaps are counted
in events, N·ρ, and so are exact. A value's balance is its count in the first sample less that in the second,
and the gap is the largest running sum of balances, of either sign. A step to the next position moves three
events: one leaves the first sample, one passes to it from the second, and one enters the second.
"""

import numpy as np
from numpy.typing import NDArray

from analytics.core import FloatArray, IntArray, kernel

Codes = NDArray[np.uint32]
Counts = NDArray[np.int32]

# Within these bounds a table of cumulative counts is quicker than the tree.
_MOST_TABLE_ROWS = 128
_MOST_TABLE_CELLS = 2**24
# The table counts modulo 2¹⁶, and the tree in 16 bits, which leaves gaps exact up to this length.
_LONGEST_IN_16_BITS = 2**15 - 3
_MOST_GAPS_AT_ONCE = 2**20


class KsDistances:
    """The gaps of one series, whose codes lie below `distinct`. Threads may share it."""

    def __init__(self, codes: Codes, distinct: int) -> None:
        self._codes = codes
        self._distinct = distinct
        self._table = _cumulative_counts(codes, distinct) if suits_table(codes.size, distinct) else None

    def counts(self, length: int) -> Counts:
        """N·ρ(N, k) for k = 0 … n − 2N, where N is `length`."""
        self._check(length)
        if self._table is not None and length <= _LONGEST_IN_16_BITS:
            return _scan_table(self._table, length)
        return self._by_tree(np.array([length]))[0]

    def level(self, length: int) -> float:
        return self_consistent_level(self.counts(length), length)

    def levels(self, lengths: IntArray) -> FloatArray:
        """For ascending lengths. One call spares a short series much of its time."""
        self._check(lengths[0])
        self._check(lengths[-1])
        if lengths[-1] > _LONGEST_IN_16_BITS or lengths.size * self._codes.size > _MOST_GAPS_AT_ONCE:
            return np.array([self.level(length) for length in lengths.tolist()])
        if self._table is not None:
            return _table_levels(self._table, lengths)
        return _row_levels(self._by_tree(lengths), lengths)

    def _by_tree(self, lengths: IntArray) -> Counts:
        from analytics.stationarity.ks_tree import gaps_by_tree

        return gaps_by_tree(self._codes, self._distinct, lengths, bool(lengths[-1] > _LONGEST_IN_16_BITS))

    def _check(self, length: int) -> None:
        if not 1 <= length <= self._codes.size // 2:
            raise ValueError(f"length is {length}, and two samples of it must fit in {self._codes.size}")


def suits_table(size: int, distinct: int) -> bool:
    return distinct <= _MOST_TABLE_ROWS and distinct * size <= _MOST_TABLE_CELLS


@kernel
def self_consistent_level(gaps: Counts, length: int) -> float:
    """ρ* = min over j of max(j/N, 1 − G(j/N)), where G is the distribution function of the gaps."""
    tally = np.zeros(length + 1, np.int32)
    for position in range(gaps.size):
        tally[np.uint32(gaps[position])] += 1
    level, wider = 1.0, gaps.size
    for gap in range(length + 1):
        if gap / length >= level:
            break
        wider -= tally[gap]
        level = max(gap / length, wider / gaps.size)
    return level


@kernel
def _cumulative_counts(codes: Codes, distinct: int) -> NDArray[np.int16]:
    """How many of the first k events are at or below each value but the largest."""
    table = np.zeros((distinct - 1, codes.size + 1), np.int16)
    for value in range(distinct - 1):
        row, count = table[value, 1:], 0
        for event in range(codes.size):
            count += codes[event] <= value
            row[event] = count
    return table


@kernel
def _scan_table(table: NDArray[np.int16], length: int) -> Counts:
    """The casts hold numba to 16 bits, so that one vector instruction serves 16 positions."""
    widest = np.zeros(table.shape[1] - 2 * length, np.int16)
    for value in range(table.shape[0]):
        start, middle, end = table[value], table[value, length:], table[value, 2 * length :]
        for position in range(widest.size):
            running = np.int16(2 * middle[position] - start[position] - end[position])
            widest[position] = max(widest[position], running, np.int16(-running))
    return widest.astype(np.int32)


@kernel
def _table_levels(table: NDArray[np.int16], lengths: IntArray) -> FloatArray:
    levels = np.empty(lengths.size)
    for at in range(lengths.size):
        levels[at] = self_consistent_level(_scan_table(table, lengths[at]), lengths[at])
    return levels


@kernel
def _row_levels(gaps: Counts, lengths: IntArray) -> FloatArray:
    levels = np.empty(lengths.size)
    for at in range(lengths.size):
        positions = gaps.shape[1] - 2 * (lengths[at] - lengths[0])
        levels[at] = self_consistent_level(gaps[at, :positions], lengths[at])
    return levels
