"""Σ e^(αmⱼ)(t − tⱼ + c)^−p over earlier events, in time that is linear in the events.

(Δ + c)^−p = ∫exp(pu − eᵘ(Δ + c))du/Γ(p). On a grid in u that is a sum of exponentials in Δ, and the sum of
each over the past follows from its value at the last event. c and p change only the weights of the nodes.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np
import scipy

from analytics.core import DAY_US, FloatArray, IntArray
from analytics.core.kernels import vector_kernel
from analytics.stats.etas.history import History

# The relative error of this step is 4·10⁻⁷ for p near 1.
_STEP = math.log(3) / 2
_SLOWEST = 1e-4
_FASTEST = 40.0
# A node keeps less than 10⁻¹² over so many of its decay times.
_FADED = 28.0
# Nodes are taken so many at a time, for the processor's vectors.
_LANES = 8
_SCORED, _OPENS, _CLOSES = 1, 2, 3
# Where each second derivative, by ln c, α and p, is among the ten sums. The first derivatives are 1 to 3.
SECOND = np.array([[4, 5, 6], [5, 7, 8], [6, 8, 9]])


@dataclass(frozen=True, eq=False)
class Triggering:
    """A history as one sequence of stops: its events, and the ends of its spans, which trigger nothing."""

    gap_days: FloatArray
    excess: FloatArray
    is_event: FloatArray
    role: IntArray
    slowest: float

    @classmethod
    def of(cls, history: History) -> Self:
        opens, closes = history.spans_us.T
        sides = [np.searchsorted(history.time_us, opens), np.searchsorted(history.time_us, closes, "right")]
        places = np.column_stack(sides).ravel()
        time_us = np.insert(history.time_us, places, history.spans_us.ravel())
        role = np.insert(history.is_scored * _SCORED, places, np.tile([_OPENS, _CLOSES], opens.size))
        return cls(
            np.diff(time_us, prepend=time_us[0]) / DAY_US,
            np.insert(history.excess, places, 0.0),
            (role < _OPENS).astype(np.float64),
            role.astype(np.int64),
            _SLOWEST / history.reach_days,
        )

    def sums(self, c: float, alpha: float, p: float) -> tuple[FloatArray, FloatArray]:
        """The sum and its nine derivatives: a row for each scored event, and integrated over the spans."""
        rates, weights = exponential_nodes(self.slowest, c, p)
        strength = np.exp(alpha * self.excess) * self.is_event
        sums, held = _swept(self.gap_days, strength, self.excess, self.role, rates, weights)
        # What a node lost during a span is its rate times its integral.
        by_size = held @ (weights / rates[:, None])
        return sums, by_size[[0, 0, 1, 0, 0, 1, 0, 2, 1, 0], [0, 1, 0, 2, 3, 1, 4, 0, 2, 5]]


def integral_until(history: History, c: float, alpha: float, p: float, time_us: IntArray) -> FloatArray:
    """The sum's integral over the watched time before each moment."""
    spans, slowest = history.spans_us, _SLOWEST / history.reach_days
    span = (np.searchsorted(spans[:, 0], time_us, "right") - 1).clip(0)
    asked = np.append(spans.ravel(), time_us.clip(spans[span, 0], spans[span, 1]))
    every = np.append(asked, history.time_us)
    order = np.argsort(every, kind="stable")
    strength = np.append(np.zeros(asked.size), np.exp(alpha * history.excess))[order]
    is_asked = order < asked.size
    rates, weights = exponential_nodes(slowest, c, p)
    weights /= rates[:, None]
    gaps = np.diff(every[order], prepend=every.min()) / DAY_US
    to_come, _ = _swept(gaps, strength, strength, is_asked.astype(np.int64), rates, weights)
    since_ever = np.empty(asked.size)
    since_ever[order[is_asked]] = strength.cumsum()[is_asked] * weights[:, 0].sum() - to_come[:, 0]
    opens, closes = since_ever[: spans.size].reshape(-1, 2).T
    return ((closes - opens).cumsum() - closes)[span] + since_ever[spans.size :]


def exponential_nodes(slowest: float, c: float, p: float) -> tuple[FloatArray, FloatArray]:
    """The rates, and for each a row: its weight, and the derivatives by ln c, p, ln c², ln c·p and p²."""
    u = np.arange(math.log(slowest), math.log(_FASTEST / c), _STEP)
    rates = np.exp(u)
    by_c, by_p = -rates * c, u - scipy.special.digamma(p)
    weight = _STEP * np.exp(p * u + by_c - math.lgamma(p))
    bend = np.full(u.size, -scipy.special.zeta(2, p))
    # The first node stands for all slower ones too, whose weights form a geometric series.
    growth = math.expm1(p * _STEP)
    weight[0] *= 1 + 1 / growth
    by_p[0] -= _STEP / growth
    bend[0] += _STEP**2 * (1 + growth) / growth**2
    factors = [np.ones(u.size), by_c, by_p, by_c**2 + by_c, by_c * by_p, by_p**2 + bend]
    return rates, np.column_stack(factors) * weight[:, None]


def _swept(
    gap: FloatArray,
    strength: FloatArray,
    excess: FloatArray,
    role: IntArray,
    rates: FloatArray,
    weights: FloatArray,
) -> tuple[FloatArray, FloatArray]:
    """The ten sums at each scored stop, and what each node lost within the spans, weighted by 1, m and m²."""
    table = np.zeros((1 + weights.shape[1], -(-rates.size // _LANES) * _LANES))
    table[0], table[0, : rates.size], table[1:, : rates.size] = rates[-1], rates, weights.T
    sums, held = np.empty((np.count_nonzero(role == _SCORED), 10)), np.zeros((3, table.shape[1]))
    _sweep(gap, strength, excess, role, table, sums, held)
    return sums, held[:, : rates.size]


@vector_kernel
def _loss(x: float) -> float:
    """1 − e^−x, from that of x/256, with no call that would keep a loop from being vectorised."""
    x = min(x, _FASTEST) / 256
    loss = x * (1 - x * (1 / 2 - x * (1 / 6 - x * (1 / 24 - x * (1 / 120 - x * (1 / 720 - x * (1 / 5040)))))))
    for _ in range(8):
        loss *= 2 - loss
    return loss


@vector_kernel
def _sweep(
    gap: FloatArray,
    strength: FloatArray,
    excess: FloatArray,
    role: IntArray,
    table: FloatArray,
    sums: FloatArray,
    held: FloatArray,
) -> None:
    """`table` has a column for each node: its rate, and then its weights."""
    nodes = table.shape[1]
    rates, w, by_c, by_p, by_cc, by_cp, by_pp = (
        table[0],
        table[1],
        table[2],
        table[3],
        table[4],
        table[5],
        table[6],
    )
    state0, state1, state2 = np.zeros(nodes), np.zeros(nodes), np.zeros(nodes)
    # Events wait here until time advances, so that equal times do not trigger one another.
    new0 = new1 = new2 = 0.0
    scored0 = scored1 = scored2 = 0.0
    alive = row = 0
    for i in range(gap.size):
        days = gap[i]
        if days > 0:
            lasting = 0
            for first in range(0, nodes, _LANES):
                lasting += _LANES * (rates[first] * days < _FADED)
            for k in range(max(alive, lasting)):
                left = 1 - _loss(rates[k] * days)
                state0[k] = (state0[k] + new0) * left
                state1[k] = (state1[k] + new1) * left
                state2[k] = (state2[k] + new2) * left
            alive = lasting
            new0 = new1 = new2 = 0.0
        own, m = strength[i], excess[i]
        if role[i] == _SCORED:
            s0 = s1 = s2 = s3 = s4 = s5 = s6 = s7 = s8 = s9 = 0.0
            for k in range(alive):
                a0, a1 = state0[k], state1[k]
                s0, s1, s3 = s0 + a0 * w[k], s1 + a0 * by_c[k], s3 + a0 * by_p[k]
                s4, s6, s9 = s4 + a0 * by_cc[k], s6 + a0 * by_cp[k], s9 + a0 * by_pp[k]
                s2, s5, s8 = s2 + a1 * w[k], s5 + a1 * by_c[k], s8 + a1 * by_p[k]
                s7 += state2[k] * w[k]
            sums[row, 0], sums[row, 1], sums[row, 2], sums[row, 3], sums[row, 4] = s0, s1, s2, s3, s4
            sums[row, 5], sums[row, 6], sums[row, 7], sums[row, 8], sums[row, 9] = s5, s6, s7, s8, s9
            row += 1
            scored0, scored1, scored2 = scored0 + own, scored1 + own * m, scored2 + own * m * m
        elif role[i]:
            sign = 1.0 if role[i] == _OPENS else -1.0
            for k in range(nodes):
                held[0, k] += sign * (state0[k] + new0) + scored0
                held[1, k] += sign * (state1[k] + new1) + scored1
                held[2, k] += sign * (state2[k] + new2) + scored2
            scored0 = scored1 = scored2 = 0.0
        new0, new1, new2 = new0 + own, new1 + own * m, new2 + own * m * m
