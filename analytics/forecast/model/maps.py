"""The model's maps. A step's map uses nothing from that step or later."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from analytics.catalog import Catalog
from analytics.core import FloatArray, IntArray, parallel_map
from analytics.forecast.grid import Grid, Timeline
from analytics.forecast.maps import Layer
from analytics.forecast.model import spreading
from analytics.forecast.model.laws import (
    MEMORY_STEPS,
    Parameters,
    next_step_and_phase,
    omori_profile,
    reach_km,
)

_SPREADING_TASKS = 4


@dataclass(frozen=True, eq=False)
class Sources:
    """Events as the kernels take them, with their rows in the catalog, ascending."""

    table: FloatArray
    rows: IntArray

    def find(self, rows: IntArray) -> IntArray:
        """The positions of the events with these catalog rows, or −1."""
        position = np.searchsorted(self.rows, rows)
        return np.where(np.append(self.rows, -2)[position] == rows, position, -1)


@dataclass(frozen=True, eq=False)
class ModelMaps:
    """Values are expected numbers of targets in a cell and step."""

    grid: Grid
    timeline: Timeline
    background_share: float
    smoothed: FloatArray
    floor: FloatArray
    """The long-term rate P is `smoothed` + `floor`."""
    learning: Sources
    triggers: Sources
    first_step: IntArray
    phase: IntArray
    profile: FloatArray

    @classmethod
    def build(
        cls,
        events: Catalog,
        excess: FloatArray,
        grid: Grid,
        timeline: Timeline,
        model: Parameters,
        events_per_step: float,
        targets_per_event: float,
    ) -> Self:
        """`events` are those that the model sees, from the catalog's start to the test's end."""
        reach = reach_km(grid.cell_width)
        where = spreading.places(events.longitude, events.latitude)
        first_step, phase = next_step_and_phase(events.time_us, timeline.start_us, timeline.step_us)
        known, recent = first_step <= 0, (first_step > -MEMORY_STEPS) & (first_step < len(timeline))
        ones = np.ones(np.count_nonzero(known))
        learning = spreading.sources(where[known], model.smoothing_km * ones, ones, reach)
        smoothed, areas = _spread(learning, grid), grid.areas_km2()
        rate = events_per_step * targets_per_event
        weight = rate * (1 - model.floor) / smoothed.sum()
        learning[:, -1] *= weight
        offspring = targets_per_event * model.offspring(excess[recent])
        triggers = spreading.sources(where[recent], model.trigger_scale_km(excess[recent]), offspring, reach)
        return cls(
            grid,
            timeline,
            model.background_share,
            smoothed * weight,
            rate * model.floor * areas / areas.sum(),
            Sources(learning, events.rows[known]),
            Sources(triggers, events.rows[recent]),
            first_step[recent],
            phase[recent],
            omori_profile(model.omori_p),
        )

    def series(self, cells: IntArray, left_out: IntArray) -> dict[str, FloatArray]:
        where = spreading.places(*self.grid.centres(cells))
        size, learnt = self.grid.cell_width, self.learning.rows.size
        own = self.learning.find(left_out)
        others = self.smoothed[cells] - spreading.own_parts(
            self.learning.table, own, where, size, reach_km(size)
        )
        long_term = np.where(own < 0, others, others * learnt / (learnt - 1)) + self.floor[cells]
        rate, ratio = spreading.rates_and_ratios(
            self.triggers.table,
            self.first_step,
            *self._decays,
            where,
            self.triggers.find(left_out),
            long_term,
            self.background_share,
            len(self.timeline),
            size,
            reach_km(size),
        )
        return {"rate": rate, "ratio": ratio}

    @cached_property
    def _decays(self) -> tuple[IntArray, FloatArray]:
        """Where each trigger's decay stands at step 0, and the decays with zeros before and after each."""
        steps = len(self.timeline)
        padded = np.pad(self.profile, ((0, 1), (steps, 0)))
        return self.phase * padded.shape[1] + steps - self.first_step, padded.ravel()

    def layers(self, step: int) -> dict[Layer, FloatArray]:
        lag = step - self.first_step
        acting = (lag >= 0) & (lag < MEMORY_STEPS)
        events = self.triggers.table[acting]
        events[:, -1] *= self.profile[self.phase[acting], lag[acting]]
        triggered, long_term = _spread(events, self.grid), self.smoothed + self.floor
        return {
            "rate": triggered + self.background_share * long_term,
            "long-term": long_term,
            "ratio": triggered / long_term + self.background_share,
        }


def _spread(events: FloatArray, grid: Grid) -> FloatArray:
    longitude, latitude = np.meshgrid(grid.column_centres, grid.row_centres)
    lattice, size = spreading.places(longitude.ravel(), latitude.ravel()), grid.cell_width
    parts = parallel_map(
        lambda part: spreading.spread(part, lattice, grid.columns, size, reach_km(size)),
        np.array_split(events, _SPREADING_TASKS),
    )
    return np.sum(parts, axis=0)[grid.cells]
