"""The largest gap between the distribution functions of two back-to-back samples, at every position.

Values come as codes, their ranks among the distinct values, so tied values move together. Gaps are counted
in events, N·ρ, and so are exact. A value's balance is its count in the first sample less that in the second,
and the gap is the largest running sum of balances, of either sign. A step to the next position moves three
events: one leaves the first sample, one passes to it from the second, and one enters the second.
"""

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from analytics.core import FloatArray, IntArray, kernel

Codes = NDArray[np.uint32]
Counts = NDArray[np.int32]
Lanes = NDArray[np.signedinteger]

# Within these bounds a table of cumulative counts is quicker than the tree.
_MOST_TABLE_ROWS = 128
_MOST_TABLE_CELLS = 2**24
# The table counts modulo 2¹⁶, and the tree in 16 bits, which leaves gaps exact up to this length.
_LONGEST_IN_16_BITS = 2**15 - 3
_BRANCH_BITS = 3
_BRANCHES = 1 << _BRANCH_BITS


class KsDistances:
    """The gaps of one series, whose codes lie below `distinct`. Threads may share it."""

    def __init__(self, codes: Codes, distinct: int) -> None:
        self._codes = codes
        self._distinct = distinct
        self._table = _cumulative_counts(codes, distinct) if suits_table(codes.size, distinct) else None

    def counts(self, length: int) -> Counts:
        """N·ρ(N, k) for k = 0 … n − 2N, where N is `length`."""
        self._check(length)
        is_long = length > _LONGEST_IN_16_BITS
        if self._table is not None and not is_long:
            return _scan_table(self._table, length)
        return _slide_tree(self._codes, self._distinct, length, _masks(is_long))

    def level(self, length: int) -> float:
        return self_consistent_level(self.counts(length), length)

    def levels(self, lengths: IntArray) -> FloatArray:
        """For ascending lengths. One call spares a short series much of its time."""
        self._check(lengths[0])
        self._check(lengths[-1])
        if lengths[-1] > _LONGEST_IN_16_BITS:
            return np.array([self.level(length) for length in lengths.tolist()])
        if self._table is not None:
            return _table_levels(self._table, lengths)
        return _tree_levels(self._codes, self._distinct, lengths, _masks(False))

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
def _tree_levels(codes: Codes, distinct: int, lengths: IntArray, masks: Lanes) -> FloatArray:
    levels = np.empty(lengths.size)
    for at in range(lengths.size):
        levels[at] = self_consistent_level(_slide_tree(codes, distinct, lengths[at], masks), lengths[at])
    return levels


@kernel
def _slide_tree(codes: Codes, distinct: int, length: int, masks: Lanes) -> Counts:
    """The running sums are in a tree with a leaf for each value. Node i has the children 8i + 1 … 8i + 8."""
    first_leaf, leaves = 1, _BRANCHES
    while leaves < distinct:
        first_leaf, leaves = first_leaf + leaves, leaves * _BRANCHES
    tree = np.zeros(((first_leaf + distinct - 2) // _BRANCHES + 1, 2, 2 * _BRANCHES), masks.dtype)
    gaps = np.empty(codes.size - 2 * length + 1, np.int32)
    for event in range(length):
        _change_balance(tree, masks, first_leaf + codes[event], 1)
        gaps[0] = _change_balance(tree, masks, first_leaf + codes[event + length], -1)
    leaving, passing, entering, later = codes, codes[length:], codes[2 * length :], gaps[1:]
    for step in range(later.size):
        _change_balance(tree, masks, first_leaf + leaving[step], -1)
        _change_balance(tree, masks, first_leaf + passing[step], 2)
        later[step] = _change_balance(tree, masks, first_leaf + entering[step], -1)
    return gaps


@cache
def _masks(is_long: bool) -> Lanes:
    """For each child's place: ±1 in the lanes of its younger siblings, and all bits set in its own."""
    younger, own = np.triu(np.ones((_BRANCHES, _BRANCHES)), 1), -np.eye(_BRANCHES)
    rows = np.stack([np.hstack([younger, -younger]), np.hstack([own, own])], axis=1)
    return rows.astype(np.int32 if is_long else np.int16)


@intrinsic
def _change_balance(typing: Any, tree: Any, masks: Any, leaf: Any, change: Any) -> Any:
    """Adds to one value's balance, mends the nodes above its leaf, and returns the gap.

    A node has two rows, with a lane for each child and sign: the total of the child's elder siblings, and the
    largest running sum under the child. The largest sum of the two is that of the node.

    It is written as LLVM vectors because numba unrolls so short a loop instead of vectorising it.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, whole = range(2 * _BRANCHES), ir.IntType(64)
        vector = ir.VectorType(context.get_data_type(tree.dtype), len(lanes))
        nodes, places = (
            builder.bitcast(context.make_array(kind)(context, builder, array).data, vector.as_pointer())
            for kind, array in zip((tree, masks), arguments, strict=False)
        )

        def rows(start: Any, index: Any) -> list[Any]:
            return [builder.gep(start, [builder.add(builder.shl(index, whole(1)), whole(n))]) for n in (0, 1)]

        def load(address: Any) -> Any:
            return builder.load(address, align=2)

        def shuffled(row: Any, order: list[int]) -> Any:
            return builder.shuffle_vector(row, row, ir.VectorType(ir.IntType(32), len(lanes))(order))

        def larger(one: Any, other: Any) -> Any:
            return builder.select(builder.icmp_signed(">", one, other), one, other)

        zeros = vector([0 for _ in lanes])
        alone = builder.insert_element(zeros, builder.trunc(arguments[3], vector.element), whole(0))
        step = shuffled(alone, [0 for _ in lanes])
        node, peak = (cgutils.alloca_once_value(builder, first) for first in (arguments[2], zeros))
        climbing, arrived = builder.append_basic_block(), builder.append_basic_block()
        builder.branch(climbing)

        builder.position_at_end(climbing)
        order = builder.sub(builder.load(node), whole(1))
        parent = builder.lshr(order, whole(_BRANCH_BITS))
        younger, own = map(load, rows(places, builder.and_(order, whole(_BRANCHES - 1))))
        totals_at, peaks_at = rows(nodes, parent)
        totals = builder.add(load(totals_at), builder.mul(younger, step))
        peaks = builder.or_(
            builder.and_(load(peaks_at), builder.not_(own)), builder.and_(builder.load(peak), own)
        )
        builder.store(totals, totals_at, align=2)
        builder.store(peaks, peaks_at, align=2)
        highest = builder.add(totals, peaks)
        for bit in range(_BRANCH_BITS):
            highest = larger(highest, shuffled(highest, [lane ^ (1 << bit) for lane in lanes]))
        builder.store(highest, peak)
        builder.store(parent, node)
        builder.cbranch(builder.icmp_unsigned("==", parent, whole(0)), arrived, climbing)

        builder.position_at_end(arrived)
        gap = larger(*(builder.extract_element(highest, whole(lane)) for lane in (0, _BRANCHES)))
        return builder.sext(gap, whole)

    return types.int64(tree, masks, types.int64, types.int64), generate
