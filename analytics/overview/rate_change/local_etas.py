"""ETAS in time within each circle, which gives every event there its probability of being background.

Those probabilities add up to the background's count whatever the aftershocks do. Declustering by windows
would not serve: the holes that it cuts and the tails that it leaves pass for changes in most steady catalogs.
"""

import math
from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.events import strongest
from analytics.catalog.geometry import EARTH_RADIUS_KM, unit_vectors
from analytics.core import DAY_US, FloatArray, IntArray, kernel, parallel_map
from analytics.overview.rate_change.periods import Periods
from analytics.stats.etas.background import SteadyFit
from analytics.stats.etas.fit import EtasFit
from analytics.stats.omori import omori_integral

_CANDIDATES = 200
_LEADERS = 3
# The parts of the rate: the background before and after the split, a shock just before the record, the
# aftershocks of the circle's events, and those of each leader.
_PARTS = 4 + _LEADERS
_ROUNDS = 25
_FIRST_AGE = 0.014
_NODES_AT_ONCE = 50


@dataclass(frozen=True, eq=False)
class LocalEtas:
    """c, α and p are those of the whole selection. Each circle has its own background and productivity, and
    so have its leaders: the large events, inside it or not, that send it most aftershocks."""

    xyz: FloatArray
    days: FloatArray
    strength: FloatArray
    inherited: FloatArray
    """For each event of a circle, the aftershocks that its like before the record leave: a rate."""
    to_come: FloatArray
    """The integral of Omori's law over the periods, for each event."""
    block: IntArray
    """−1 before the first period."""
    candidates: IntArray
    zone: FloatArray
    """The squared width of each candidate's aftershock zone, as a chord."""
    blocks: int
    constants: FloatArray
    exponentials: FloatArray

    @classmethod
    def of(cls, events: Catalog, steady: SteadyFit, periods: Periods, blocks_us: IntArray) -> Self:
        days = (events.time_us - periods.start_us) / DAY_US
        before, after = (length / DAY_US for length in periods.lengths_us)
        span, excess = before + after, events.magnitude - events.magnitude.min()
        c, alpha, p, past = _common_law(steady.fit)
        strength, candidates = np.exp(alpha * excess), strongest(events.magnitude, _CANDIDATES)
        past *= float(strength @ omori_integral((-days).clip(0), span - days, c, p)) / len(events)
        # Omori's law as a sum of exponentials, each three times as fast as the last.
        rates = np.exp(np.arange(math.log(1e-2 / (span - days[0])), math.log(20 / c), math.log(3)))
        weights = math.log(3) * rates**p * np.exp(-rates * c) / math.gamma(p)
        weights[0] /= 1 - 3**-p
        zone_km = 0.01 * 10 ** (0.47 * events.true_magnitude()[candidates].clip(max=9.5))
        return cls(
            np.ascontiguousarray(unit_vectors(events.longitude, events.latitude).T),
            days,
            strength,
            past / span * _steady_past(days.clip(0) / span),
            omori_integral((-days).clip(0), span - days, c, p),
            np.where(days < 0, -1, np.searchsorted(blocks_us[1:-1], events.time_us, "right")),
            candidates,
            (zone_km / EARTH_RADIUS_KM) ** 2,
            blocks_us.size - 1,
            np.array([c, p, before, after, past, rates[0]]),
            weights,
        )

    def background(self, nodes: FloatArray, reach: FloatArray, may_change: bool) -> FloatArray:
        """The sums of the probabilities, and of their squares, by node and block of time."""

        def of_some(first: int) -> FloatArray:
            some = slice(first, first + _NODES_AT_ONCE)
            sums = np.zeros((2, reach[some].size, self.blocks))
            events = (self.xyz, self.days, self.strength, self.inherited, self.to_come, self.block)
            circles = (nodes[some], reach[some] + 1e-12, self._leaders(nodes[some], reach[some]))
            room = np.empty(self.days.size, np.int64), np.empty((self.days.size, _PARTS))
            tallies = np.empty((4, max(_PARTS, self.exponentials.size)))
            _weigh(
                *events, *circles, self.constants, self.exponentials, int(may_change), *room, tallies, sums
            )
            return sums

        stage = "" if may_change else "Fitting each node"
        return np.hstack(parallel_map(of_some, range(0, reach.size, _NODES_AT_ONCE), stage))

    def _leaders(self, nodes: FloatArray, reach: FloatArray) -> IntArray:
        apart, radius = 2 - 2 * nodes @ self.xyz[:, self.candidates], reach[:, None] ** 2
        # The share of a kernel (r² + zone)⁻² that falls within a circle.
        outward = apart + self.zone - radius
        inside = 1 - outward / np.sqrt(outward**2 + 4 * radius * self.zone)
        return self.candidates[np.argsort(-inside * self.strength[self.candidates])[:, :_LEADERS]]


def _steady_past(elapsed: FloatArray) -> FloatArray:
    """How the aftershocks of a steady past fade, over a record of length 1. Its mean is 1."""
    first, middle, last = ((age + _FIRST_AGE) * math.log(age + _FIRST_AGE) for age in range(3))
    return np.log1p(1 / (elapsed + _FIRST_AGE)) / (first - 2 * middle + last)


def _common_law(fit: EtasFit) -> tuple[float, float, float, float]:
    """c, α and p; and the aftershocks of a steady past, over those of the record's own events."""
    model, (_, inherited, _, triggered) = fit.model, fit.shares.tolist()
    # Without aftershocks the law is arbitrary, and a slow one could stand in for the background.
    c, p = min(model.c, fit.history.days / 1_000), max(model.p, 0.9)
    return c, model.alpha, p, min(inherited / max(triggered, 1e-9), 0.5)


@kernel
def _weigh(
    xyz: FloatArray,
    days: FloatArray,
    strength: FloatArray,
    inherited: FloatArray,
    to_come: FloatArray,
    block: IntArray,
    nodes: FloatArray,
    reach: FloatArray,
    leaders: IntArray,
    constants: FloatArray,
    weights: FloatArray,
    may_change: int,
    members: IntArray,
    parts: FloatArray,
    tallies: FloatArray,
    sums: FloatArray,
) -> None:
    """Fills `sums`. The three arrays before it are room to work in."""
    c, p, before, after = constants[0], constants[1], constants[2], constants[3]
    first_age = _FIRST_AGE * (before + after)
    state, exposure, level, share = tallies[0], tallies[1], tallies[2], tallies[3]
    for node in range(reach.size):
        x, y, z, limit, count = nodes[node, 0], nodes[node, 1], nodes[node, 2], reach[node] ** 2, 0
        for i in range(days.size):
            members[count] = i
            count += (xyz[0, i] - x) ** 2 + (xyz[1, i] - y) ** 2 + (xyz[2, i] - z) ** 2 <= limit
        exposure[0], exposure[1] = (before, after) if may_change else (before + after, 1.0)
        exposure[2], exposure[3] = math.log1p(1 / _FIRST_AGE), constants[4] * count
        for k in range(_LEADERS):
            exposure[4 + k] = to_come[leaders[node, k]]
        last, new, first, alive = days[0], 0.0, 0, 0
        for row in range(count):
            i = members[row]
            loss, triggered = -math.expm1(-constants[5] * (days[i] - last)), 0.0
            k = 0
            while k < weights.size and loss < 1 - 1e-6:
                left = 1 - loss
                state[k] = ((state[k] if k < alive else 0.0) + new) * left
                triggered += state[k] * weights[k]
                loss *= 1 + left + left * left
                k += 1
            last, new, alive = days[i], strength[i], k
            for k in range(_LEADERS):
                leader = leaders[node, k]
                parts[row, 4 + k] = (last - days[leader] + c) ** -p if leader < i else 0.0
                new *= leader != i
            exposure[3] += new * to_come[i]
            parts[row, 1] = may_change * (last >= before)
            parts[row, 0] = 1 - parts[row, 1]
            parts[row, 2], parts[row, 3] = 1 / (abs(last) + first_age), triggered + inherited[i] * count
            first += block[i] < 0
        # Expectation and maximization of the events that each part gives.
        for k in range(_PARTS):
            share[k] = count * (0.4 if k < 2 or k == 3 else 0.02)
        for done in range(_ROUNDS + 1):
            for k in range(_PARTS):
                level[k], share[k] = share[k] / (exposure[k] + 1e-100), 0.0
            for row in range(first, count):
                rate = 1e-100
                for k in range(_PARTS):
                    rate += level[k] * parts[row, k]
                inverse = 1 / rate
                for k in range(_PARTS):
                    share[k] += parts[row, k] * inverse
                if done == _ROUNDS:
                    chance = (level[0] * parts[row, 0] + level[1] * parts[row, 1]) * inverse
                    sums[0, node, block[members[row]]] += chance
                    sums[1, node, block[members[row]]] += chance * chance
            for k in range(_PARTS):
                share[k] *= level[k]
