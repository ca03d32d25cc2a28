"""The forecast's value at every trial's targets, and how those values rank under each measure."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analytics.catalog import Catalog
from analytics.core import FloatArray, IntArray, report_progress
from analytics.core.thinning import evenly_spaced
from analytics.forecast.alarms import AlarmList
from analytics.forecast.maps import Maps
from analytics.forecast.molchan.chance import ReferenceSample
from analytics.forecast.molchan.ranking import Ranking, RouletteWheel, alarm_ranking, rank, values_at
from analytics.forecast.molchan.reference import Reference
from analytics.forecast.molchan.targets import TargetSet
from analytics.forecast.settings import Measure

_SAMPLED_EVENTS = {"one map": 20_000, "many maps": 2_000}
_SAMPLED_STEPS = 12
_STAGES = {"roulette": "Spinning the roulette", "area": "Measuring the alarms' area"}


@dataclass(frozen=True, eq=False)
class Scoring:
    """One score under one measure."""

    score: str
    measure: Measure
    values: dict[TargetSet, FloatArray]
    ranking: Ranking | FloatArray
    """For a list of alarms, whose μ depends on magnitude, each candidate's μ."""
    reference: ReferenceSample | None
    """None for the measure by area, which is exact."""

    def of(self, trial: TargetSet, members: IntArray) -> tuple[FloatArray, Ranking]:
        """The values at some of a trial's targets, and the ranking to judge them by."""
        values = self.values[trial][members]
        if isinstance(self.ranking, Ranking):
            return values, self.ranking
        return values, alarm_ranking(float(self.ranking[trial.events[members]].mean()))

    def shares(self, trial: TargetSet, members: IntArray) -> FloatArray:
        """Two rows: μ above, and μ at or above, the values at some of a trial's targets."""
        if isinstance(self.ranking, Ranking):
            return self._all_shares[trial][:, members]
        values, ranking = self.of(trial, members)
        return np.array(ranking.shares(values))

    @cached_property
    def _all_shares(self) -> dict[TargetSet, FloatArray]:
        """Every group of targets needs them, and one search in order is much faster than many."""
        assert isinstance(self.ranking, Ranking)
        distinct, which = np.unique(np.concatenate(list(self.values.values())), return_inverse=True)
        ends = np.cumsum([values.size for values in self.values.values()])
        shares = np.array(self.ranking.shares(distinct))[:, which]
        return dict(zip(self.values, np.split(shares, ends[:-1], axis=1), strict=True))


def score_trials(
    forecast: Maps | AlarmList, candidates: Catalog, trials: Sequence[TargetSet], reference: Reference | None
) -> list[Scoring]:
    report_progress(0, "Reading the forecast at the targets")
    events = np.concatenate([trial.events for trial in trials])
    time_us = np.concatenate([trial.time_us for trial in trials])
    ends = np.cumsum([len(trial) for trial in trials[:-1]], dtype=np.int64)

    def by_trial(values: FloatArray) -> dict[TargetSet, FloatArray]:
        return dict(zip(trials, np.split(values, ends), strict=True))

    grid = forecast.grid
    if isinstance(forecast, AlarmList):
        caught = by_trial(forecast.catches(candidates, events, time_us).astype(float))
        return _alarm_scorings(forecast, caught, candidates.magnitude, trials[0], reference)

    cells = grid.locate(candidates.longitude, candidates.latitude)
    values = values_at(forecast, cells[events], candidates.rows[events], forecast.timeline.locate(time_us))
    wheels: dict[Measure, RouletteWheel] = {}
    if reference:
        sectors = reference.events
        wheels["roulette"] = RouletteWheel.of_events(
            grid.locate(sectors.longitude, sectors.latitude), reference.left_out
        )
    wheels["area"] = RouletteWheel.of_areas(grid)
    samples = _reference_samples(forecast, reference) if reference else {}
    return [
        Scoring(
            score,
            measure,
            by_trial(values[score]),
            ranking,
            samples[score] if measure == "roulette" else None,
        )
        for measure, wheel in wheels.items()
        for score, ranking in rank(forecast, wheel, values, _STAGES[measure]).items()
    ]


def _alarm_scorings(
    alarms: AlarmList,
    caught: dict[TargetSet, FloatArray],
    magnitudes: FloatArray,
    real: TargetSet,
    reference: Reference | None,
) -> list[Scoring]:
    scorings = []
    if reference:
        cover, row = alarms.cover(reference.events.longitude, reference.events.latitude, magnitudes)
        kept = evenly_spaced(len(reference.events), _SAMPLED_EVENTS["one map"])
        under = np.bincount(row[real.events], minlength=len(cover)) @ cover[:, kept] / len(real)
        sample = ReferenceSample(
            np.array([[0.0, 1.0]]), np.column_stack([1 - under, under]), reference.family[kept]
        )
        scorings.append(Scoring("alarms", "roulette", caught, np.minimum(cover.mean(axis=1), 1)[row], sample))
    cover, row = alarms.cover(*alarms.grid.centres(), magnitudes)
    by_area = np.average(cover, axis=1, weights=alarms.grid.areas_km2())
    return [*scorings, Scoring("alarms", "area", caught, np.minimum(by_area, 1)[row], None)]


def _reference_samples(maps: Maps, reference: Reference) -> dict[str, ReferenceSample]:
    """Each sampled event is read at evenly spaced steps, which start one later than the previous event's."""
    steps, columns = len(maps.timeline), min(len(maps.timeline), _SAMPLED_STEPS)
    kept = evenly_spaced(len(reference.events), _SAMPLED_EVENTS["one map" if steps == 1 else "many maps"])
    cells = maps.grid.locate(reference.events.longitude[kept], reference.events.latitude[kept])
    when = (np.arange(kept.size)[:, None] + np.arange(columns) * steps // columns) % steps
    values = values_at(maps, cells.repeat(columns), reference.left_out[kept].repeat(columns), when.ravel())
    weights = np.full((1, columns), 1 / columns)
    return {
        score: ReferenceSample(read.reshape(when.shape), weights, reference.family[kept])
        for score, read in values.items()
    }
