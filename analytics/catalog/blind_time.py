"""The time after a large event in which its waves and its aftershocks hide smaller events."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from analytics.catalog.geometry import chord, unit_vectors
from analytics.core import FloatArray, IntArray, kernel

_LONGEST_DAYS = 365
_LEAST_RADIUS_KM = 100
_ZONE_LENGTHS = 4


@dataclass(frozen=True)
class BlindLaw:
    """Mc = gain × M − offset − decay × lg(time since the shock/day_us), and at most M."""

    gain: float
    offset: float
    decay: float
    day_us: float

    def duration_us(self, magnitude: FloatArray, level: FloatArray | float) -> FloatArray:
        """How long after shocks of these magnitudes Mc stays above a level."""
        lg_days = (self.gain * magnitude - self.offset - level) / self.decay
        days = 10 ** np.minimum(lg_days, np.log10(_LONGEST_DAYS))
        return np.where(magnitude > level, days * self.day_us, 0.0)


@dataclass(frozen=True, eq=False)
class Shocks:
    """Large events in time order. One without a place hides events everywhere."""

    time_us: IntArray
    magnitude: FloatArray
    places: FloatArray
    chord: FloatArray
    """The reach of each, as a chord of the unit sphere."""

    @classmethod
    def at(
        cls, time_us: IntArray, sizes: FloatArray, mw: FloatArray, longitude: FloatArray, latitude: FloatArray
    ) -> Self:
        # Utsu's length of the aftershock zone, lg L = 0.5M − 1.8.
        radius_km = np.maximum(_LEAST_RADIUS_KM, _ZONE_LENGTHS * 10 ** (0.5 * np.minimum(mw, 10) - 1.8))
        return cls(time_us, sizes, unit_vectors(longitude, latitude), chord(radius_km))

    def take(self, which: IntArray) -> Self:
        return type(self)(self.time_us[which], self.magnitude[which], self.places[which], self.chord[which])


@dataclass(frozen=True, eq=False)
class BlindTimes:
    law: BlindLaw
    shocks: Shocks
    floor: FloatArray | float
    """For each shock, the level below which its blind time is of no interest."""

    def level(self, time_us: IntArray, places: FloatArray, capped: bool = True) -> FloatArray:
        """Mc at these times, which ascend, and places; −∞ outside every blind time. NaN is any place."""
        law, shocks = self.law, self.shocks
        # The level is −decay × lg(age/scale), so the highest is found without a logarithm for each pair.
        top = law.gain * shocks.magnitude - law.offset
        base = float(top.max(initial=0))
        scale_us = law.day_us * 10 ** ((top - base) / law.decay)
        least = 10 ** ((base - shocks.magnitude) / law.decay) if capped else np.zeros(top.size)
        end_us = shocks.time_us + law.duration_us(shocks.magnitude, self.floor).astype(np.int64)
        ages = _least_ages(
            shocks.time_us, end_us, 1 / scale_us, least, shocks.places, shocks.chord, time_us, places
        )
        return base - law.decay * np.log10(ages)


@kernel
def _least_ages(
    shock_us: IntArray,
    end_us: IntArray,
    ageing: FloatArray,
    least: FloatArray,
    centres: FloatArray,
    chord: FloatArray,
    time_us: IntArray,
    places: FloatArray,
) -> FloatArray:
    ages = np.empty(time_us.size)
    for event in range(time_us.size):
        ages[event] = np.inf
    first = 0
    for shock in range(shock_us.size):
        x, y, z, reach = centres[shock, 0], centres[shock, 1], centres[shock, 2], chord[shock] ** 2
        # A later and larger shock at much the same place takes over, which keeps the work near linear.
        end, later = end_us[shock], shock + 1
        while later < shock_us.size and shock_us[later] < end:
            apart = (centres[later, 0] - x) ** 2 + (centres[later, 1] - y) ** 2 + (centres[later, 2] - z) ** 2
            if ageing[later] <= ageing[shock] and not apart > reach / 16:
                end = shock_us[later]
            later += 1
        while first < time_us.size and time_us[first] <= shock_us[shock]:
            first += 1
        event = first
        while event < time_us.size and time_us[event] <= end:
            apart = (places[event, 0] - x) ** 2 + (places[event, 1] - y) ** 2 + (places[event, 2] - z) ** 2
            if not apart > reach:
                age = max((time_us[event] - shock_us[shock]) * ageing[shock], least[shock])
                ages[event] = min(ages[event], age)
            event += 1
    return ages
