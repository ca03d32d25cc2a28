"""The model's parameters, and its laws in time and space. Time is counted in steps, one for each map."""

from typing import NamedTuple

import numpy as np

from analytics.catalog.geometry import KM_PER_DEGREE
from analytics.core import FloatArray, IntArray
from analytics.stats.omori import omori_integral, productivity

MEMORY_STEPS = 365
PHASES = 24
AGES: FloatArray = (np.arange(PHASES)[:, None] + 0.5) / PHASES + np.arange(MEMORY_STEPS, dtype=float)
"""An event's age at the start of each later step (columns), by its phase (rows)."""
# Omori's c. A map never sees the events of its own step, so the data cannot tell it.
_OMORI_OFFSET_STEPS = 0.05
_REACH_CELLS = 16
_LONGEST_REACH_KM = 1_000.0


class Parameters(NamedTuple):
    background_share: float
    smoothing_km: float
    floor: float
    productivity: float
    alpha: float
    omori_p: float
    trigger_km: float
    trigger_growth: float

    def offspring(self, excess: FloatArray) -> FloatArray:
        """How many events one triggers in later steps, given its magnitude above the lowest."""
        return productivity(excess, self.productivity, self.alpha * np.log(10))

    def trigger_scale_km(self, excess: FloatArray) -> FloatArray:
        return self.trigger_km * 10 ** (self.trigger_growth * excess)


def reach_km(cell_size: float) -> float:
    """Where the spatial kernels end."""
    return min(_REACH_CELLS * cell_size * KM_PER_DEGREE, _LONGEST_REACH_KM)


def share_within(radius_km: FloatArray | float, scale_km: FloatArray | float) -> FloatArray:
    """The integral out to a radius of the kernel d/2π × (r² + d²)^(−3/2)."""
    return 1 - scale_km / np.sqrt(np.square(radius_km) + np.square(scale_km))


def offspring_between(age: FloatArray, later_age: FloatArray, exponent: FloatArray | float) -> FloatArray:
    """Up to a factor."""
    return omori_integral(age, later_age, _OMORI_OFFSET_STEPS, exponent)


def omori_profile(exponent: float) -> FloatArray:
    """The share of an event's offspring in each later step (columns), by the event's phase (rows)."""
    profile = offspring_between(AGES, AGES + 1, exponent)
    return profile * PHASES / profile.sum()


def next_step_and_phase(time_us: IntArray, origin_us: int, step_us: int) -> tuple[IntArray, IntArray]:
    """The first step whose map knows each event, and how long before it the event came, in 24ths."""
    step, into_step = np.divmod(time_us - origin_us, step_us)
    return step + 1, np.minimum(((1 - into_step / step_us) * PHASES).astype(np.int64), PHASES - 1)
