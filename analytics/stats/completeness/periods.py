"""Joins the pieces of a record into a few periods, each with one Mc."""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from analytics.core import FloatArray, IntArray
from analytics.stats.completeness.cuts import cuts
from analytics.stats.completeness.detection import CurveFit, DetectionCurves, lowest_plausible_bin

_MOST_PERIODS = 6
# A gain in log-likelihood.
_EVIDENCE_OF_CHANGE = 7.0
_SURE_FROM, _FAR_APART = 1_000, 0.55
_TOLERATED_LOSS = 0.1
# Rates of large events need the sparse early years: a unit of Mc over a 20th of the time is such a loss.
_WORTH_OF_TIME = 2.0
_LASTING_SHARE = 0.2


@dataclass(frozen=True, eq=False)
class Piece:
    """Events `start` to `stop`, complete from the bin `mc_bin`."""

    start: int
    stop: int
    counts: FloatArray
    mc_bin: int
    fit: CurveFit

    @cached_property
    def lowest_plausible(self) -> int:
        return lowest_plausible_bin(self.counts, self.mc_bin)

    def joined(self, later: "Piece") -> "Piece":
        """At the lower Mc of the two, as far as both bear it out: the higher of two estimates errs upward."""
        mc_bin = max(min(self.mc_bin, later.mc_bin), self.lowest_plausible, later.lowest_plausible)
        return replace(self, stop=later.stop, counts=self.counts + later.counts, mc_bin=mc_bin)

    def complete(self, mc_bin: int | None = None) -> float:
        return float(self.counts[self.mc_bin if mc_bin is None else mc_bin :].sum())


def network_pieces(bins: IntArray, curves: DetectionCurves) -> list[Piece]:
    """`bins` holds each event's bin of magnitude, in time order."""

    def piece(start: int, stop: int) -> Piece:
        counts = np.bincount(bins[start:stop], minlength=curves.bins).astype(np.float64)
        fit = curves.fit(counts)
        return Piece(start, stop, counts, curves.complete_bin(counts, fit), fit)

    def evidence_between(one: Piece, other: Piece) -> float:
        is_sure = min(one.counts.sum(), other.counts.sum()) >= _SURE_FROM
        if is_sure and abs(one.mc_bin - other.mc_bin) * curves.width > _FAR_APART:
            return np.inf
        return one.fit.evidence_of_change(other.fit)

    pieces = [piece(*ends) for ends in pairwise(cuts(bins))]
    evidence = [evidence_between(*pair) for pair in pairwise(pieces)]
    while evidence and min(evidence) < _EVIDENCE_OF_CHANGE:
        at = int(np.argmin(evidence))
        pieces[at : at + 2] = [piece(pieces[at].start, pieces[at + 1].stop)]
        del evidence[at]
        for near in {max(at - 1, 0), at} & set(range(len(evidence))):
            evidence[near] = evidence_between(*pieces[near : near + 2])
    return pieces


def few_periods(pieces: list[Piece], time_us: IntArray, width: float) -> list[Piece]:
    """Join neighbours where that costs few events or one of them is a passing low."""
    span_us = max(time_us[-1] - time_us[0], 1)

    def share_of_time(piece: Piece) -> float:
        return (time_us[min(piece.stop, time_us.size - 1)] - time_us[piece.start]) / span_us

    def loss(at: int, complete: float) -> float:
        one, other = pieces[at : at + 2]
        mc_bin = one.joined(other).mc_bin
        # A network seldom gets better for a while and then worse: that is a sequence in a well-watched place.
        if one.mc_bin <= other.mc_bin and share_of_time(one) < _LASTING_SHARE:
            return 0.0
        lower = one if one.mc_bin < other.mc_bin else other
        lost = lower.complete() - lower.complete(mc_bin)
        given_up = share_of_time(lower) * (mc_bin - lower.mc_bin) * width
        return max(lost / complete, _WORTH_OF_TIME * given_up)

    while len(pieces) > 1:
        complete = sum(piece.complete() for piece in pieces)
        least, at = min((loss(at, complete), at) for at in range(len(pieces) - 1))
        if least > _TOLERATED_LOSS and len(pieces) <= _MOST_PERIODS:
            break
        pieces[at : at + 2] = [pieces[at].joined(pieces[at + 1])]
    return pieces
