"""The gaps of `ks_distance` for a series with many distinct values. Importing this loads numba."""

from functools import cache
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

from analytics.core import IntArray, kernel

Lanes = NDArray[np.signedinteger]

_BRANCH_BITS = 3
_BRANCHES = 1 << _BRANCH_BITS


def gaps_by_tree(
    codes: NDArray[np.uint32], distinct: int, lengths: IntArray, is_long: bool
) -> NDArray[np.int32]:
    """A row for each of the ascending lengths, which begins with its gaps. `is_long` asks for 32 bits."""
    gaps = np.empty((lengths.size, codes.size - 2 * lengths[0] + 1), np.int32)
    _slide_each(codes, distinct, lengths, _masks(is_long), gaps)
    return gaps


@kernel
def _slide_each(
    codes: NDArray[np.uint32], distinct: int, lengths: IntArray, masks: Lanes, gaps: NDArray[np.int32]
) -> None:
    for row in range(lengths.size):
        _slide(codes, distinct, lengths[row], masks, gaps[row, : codes.size - 2 * lengths[row] + 1])


@kernel
def _slide(
    codes: NDArray[np.uint32], distinct: int, length: int, masks: Lanes, gaps: NDArray[np.int32]
) -> None:
    """The running sums are in a tree with a leaf for each value. Node i has the children 8i + 1 … 8i + 8."""
    first_leaf, leaves = 1, _BRANCHES
    while leaves < distinct:
        first_leaf, leaves = first_leaf + leaves, leaves * _BRANCHES
    tree = np.zeros(((first_leaf + distinct - 2) // _BRANCHES + 1, 2, 2 * _BRANCHES), masks.dtype)
    for event in range(length):
        _change_balance(tree, masks, first_leaf + codes[event], 1)
        gaps[0] = _change_balance(tree, masks, first_leaf + codes[event + length], -1)
    leaving, passing, entering, later = codes, codes[length:], codes[2 * length :], gaps[1:]
    for step in range(later.size):
        _change_balance(tree, masks, first_leaf + leaving[step], -1)
        _change_balance(tree, masks, first_leaf + passing[step], 2)
        later[step] = _change_balance(tree, masks, first_leaf + entering[step], -1)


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
