"""The self-consistent level and the index of non-stationarity against sample length.

After Bliankinshtein, Orlov, Rodkin and Fedorov (2017), with a verdict from shuffled copies of the series.
"""

from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np
from pydantic import Field

from analytics.catalog import Catalog
from analytics.core import (
    YEAR_US,
    Column,
    FloatArray,
    IntArray,
    QuakelensError,
    Table,
    detail,
    parallel_map,
    report_partial,
    seed_setting,
    setting,
)
from analytics.core.formatting import p_text
from analytics.core.thinning import evenly_spaced
from analytics.core.times import spoken_duration
from analytics.declaration import analysis
from analytics.stationarity.kolmogorov_distribution import stationary_level
from analytics.stationarity.ks_distance import suits_table
from analytics.stationarity.series import Series, SeriesSettings, Wording, series_of
from analytics.stationarity.verdict import Judged, Verdict
from analytics.stats import shuffles
from analytics.stats.significance import SIGNIFICANCE, simulated_limit, simulated_p

# The paper stops at 15,000 of 34,000: longer samples leave too few positions.
_LONGEST_SHARE = 0.44
# Budgets of the automatic choices, in positions of a pair of samples.
_CURVE_POSITIONS = 40e6
_BAND_POSITIONS = 160e6
_OTHER_POSITIONS = 2e6
_TABLE_SPEEDUP = 10


class StationaritySettings(SeriesSettings):
    lengths: tuple[Annotated[int, Field(ge=2, le=10**8)], ...] | None = setting(
        None,
        "Sample lengths",
        "Lengths N in events, such as 100,500. If left empty, up to 150 of them, from short to long.",
        max_length=1_000,
    )
    shuffles: int | None = shuffles.shuffles_setting()
    tolerance: float = setting(
        5, "Floor tolerance", "The floor is where the level is this near its least.", unit="%", ge=0, le=100
    )
    seed: int = seed_setting()


@dataclass(frozen=True)
class Level:
    """The `shuffled_` fields and `limit` are NaN at lengths where no copies were shuffled."""

    length: int
    level: float
    stationary_level: float
    index: float
    shuffled_low: float = np.nan
    shuffled_high: float = np.nan
    limit: float = np.nan
    """5% of shuffled copies exceed the limit at one length or more."""


@dataclass(frozen=True)
class Floor:
    """The unbroken run of lengths round the least level. It starts at the best window."""

    tolerance_percent: float
    level: float
    window_events: int
    window_years: float
    horizon_events: int
    horizon_years: float
    open_ended: bool
    """It reaches the longest length tried, so the horizon is a lower bound."""


@dataclass(frozen=True)
class OtherSeries:
    """The levels of intervals beside those of magnitudes, or the reverse."""

    wording: Wording
    lengths: IntArray
    levels: FloatArray


@dataclass(frozen=True, kw_only=True)
class Stationarity(Judged):
    n: int
    levels: tuple[Level, ...]
    floor: Floor
    stationary: bool | None = None
    p_value: float | None = None
    other_floors: tuple[Floor, ...] = detail()
    wording: Wording = detail()
    other_series: OtherSeries | None = detail()
    shuffles: int = detail(default=0)

    def finding(self) -> str:
        floor = self.floor
        window = _in_events_and_time(floor.window_events, floor.window_years)
        horizon = _in_events_and_time(floor.horizon_events, floor.horizon_years)
        if floor.open_ended:
            best = f"the level is least, {floor.level:.3f}, among the longest samples, from {window}"
        elif self.stationary:
            best = f"longer windows are better, and the floor of {floor.level:.3f} from {window} is chance"
        else:
            best = f"the best window is {window}, at level {floor.level:.3f}, with a horizon of {horizon}"
        answer, recorded = self.verdict.sentence(), f"As recorded, the {self.wording.plural}"
        if self.p_value is None or self.stationary is None:
            return f"{answer} For {self.wording.plural} {best}; {shuffles.NO_VERDICT}."
        record = "are consistent with stationarity" if self.stationary else "are not stationary"
        return (
            f"{answer} {recorded} {record} ({p_text(self.p_value, self.shuffles)})"
            f"{self.verdict.explanation(self.p_value)}; {best}."
        )

    def tables(self) -> list[Table]:
        floors = sorted({self.floor, *self.other_floors}, key=lambda floor: floor.tolerance_percent)
        floor_rows = [
            (
                floor.tolerance_percent,
                _in_events_and_time(floor.window_events, floor.window_years),
                "at least " * floor.open_ended
                + _in_events_and_time(floor.horizon_events, floor.horizon_years),
            )
            for floor in floors
        ]
        floor_columns = [Column("Tolerance, %", "g"), Column("Best window"), Column("Horizon")]
        banded = [level for level in self.levels if np.isfinite(level.shuffled_high)]
        labels = ("Level ρ*", "Stationary level ε*", "Index J", "Shuffled, 2.5%", "Shuffled, 97.5%", "Limit")
        columns = [Column("Length N", ",d"), *(Column(label, ".4f") for label in labels)]
        return [
            Table("Floor of the level, by tolerance", floor_columns, floor_rows),
            Table("Levels", columns, [tuple(vars(level).values()) for level in banded or self.levels]),
        ]


@analysis("stationarity", slow=True)
def stationarity(catalog: Catalog, settings: StationaritySettings) -> Stationarity:
    """Whether magnitudes or intervals are stationary, and over what window they are most nearly so.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). Lengths are in events; levels are distances
    between distribution functions, from 0 to 1.

    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.stationarity(chosen, lengths=[200, 500], shuffles=19)
    >>> result.n
    4932
    """
    series = series_of(catalog, settings)
    lengths = np.unique(settings.lengths) if settings.lengths else _usual_lengths(len(series))
    series.check_length(int(lengths[-1]))
    levels = np.array(parallel_map(series.gaps().level, lengths.tolist(), "Comparing samples"))
    expected = stationary_level(lengths)
    banded, count = _plan_band(series, lengths.size, settings)
    verdict = Verdict.on_series(series, settings.bin)
    curve = Stationarity(
        settings=settings.resolved(**series.chosen(), shuffles=count),
        notes=(*verdict.notes, *series.notes),
        verdict_p=verdict.p,
        verdict=verdict,
        other_series=_other_series(catalog, series, lengths, settings),
        n=len(series),
        levels=tuple(map(Level, *(part.tolist() for part in (lengths, levels, expected, levels / expected)))),
        floor=_floor(series, lengths, levels, settings.tolerance),
        other_floors=tuple(_floor(series, lengths, levels, percent) for percent in (2, 5, 10)),
        wording=series.wording,
    )
    if not count:
        return curve
    report_partial(curve)
    return _with_band(curve, series, banded, count, settings.seed)


def _other_series(
    catalog: Catalog, series: Series, lengths: IntArray, settings: StationaritySettings
) -> OtherSeries | None:
    try:
        other = series_of(
            catalog, settings.resolved(series="interval" if series.name == "magnitude" else "magnitude")
        )
    except QuakelensError:
        return None
    lengths = lengths[2 * lengths <= len(other)]
    if not lengths.size:
        return None
    lengths = lengths[evenly_spaced(lengths.size, int(np.clip(_OTHER_POSITIONS / len(other), 6, 40)))]
    levels = parallel_map(other.gaps().level, lengths.tolist())
    return OtherSeries(other.wording, lengths, np.array(levels))


def _in_events_and_time(events: int, years: float) -> str:
    return f"{events:,} events ({spoken_duration(years * YEAR_US)})" if events else "0 events"


def _usual_lengths(size: int) -> IntArray:
    count = int(np.clip(_CURVE_POSITIONS / size, 30, 150))
    lengths = np.geomspace(np.clip(size // 20, 2, 50), _LONGEST_SHARE * size, count)
    unit = 10 ** np.maximum(np.floor(np.log10(lengths / 20)), 0)
    return np.unique(np.round(lengths / unit) * unit).astype(np.int64)


def _plan_band(series: Series, lengths: int, settings: StationaritySettings) -> tuple[IntArray, int]:
    """Which of the lengths get a band, and from how many copies. Neighbouring lengths say much the same."""
    speedup = _TABLE_SPEEDUP if suits_table(len(series), series.values.size) else 1
    passes = speedup * _BAND_POSITIONS / len(series)
    banded = lengths if settings.lengths else min(lengths, int(np.clip(passes / 39, 8, 30)))
    which = evenly_spaced(lengths, banded)
    return which, shuffles.shuffle_count(settings.shuffles, passes / banded)


def _floor(series: Series, lengths: IntArray, levels: FloatArray, tolerance_percent: float) -> Floor:
    least = int(levels.argmin())
    above = np.flatnonzero(levels > levels[least] * (1 + tolerance_percent / 100))
    first = int(above[above < least].max(initial=-1)) + 1
    last = int(above[above > least].min(initial=lengths.size)) - 1
    window, horizon = int(lengths[first]), int(lengths[last] - lengths[first])
    years_per_event = series.mean_interval_us / YEAR_US
    return Floor(
        tolerance_percent,
        level=float(levels[least]),
        window_events=window,
        window_years=window * years_per_event,
        horizon_events=horizon,
        horizon_years=horizon * years_per_event,
        open_ended=last == lengths.size - 1,
    )


def _with_band(curve: Stationarity, series: Series, banded: IntArray, count: int, seed: int) -> Stationarity:
    """Scores each series by its greatest excess over all lengths, so that many looks make one test."""
    lengths = np.array([curve.levels[place].length for place in banded])

    def shuffled_levels(copy_seed: int) -> FloatArray:
        return series.shuffled_gaps(copy_seed).levels(lengths)

    shuffled = shuffles.on_shuffles(shuffled_levels, count, seed)
    # The observed series helps to set the scale, like any copy: that makes the test exact.
    pooled = np.vstack([[curve.levels[place].level for place in banded], shuffled])
    centre, upper = np.quantile(pooled, [0.5, 0.9], axis=0)
    # Levels come in steps of 1/N, and at short lengths nearly all copies share one.
    scale = upper - centre + 0.5 / lengths
    scores = ((pooled - centre) / scale).max(axis=1)
    limits = np.minimum(centre + simulated_limit(scores[1:]) * scale, 1)
    levels = list(curve.levels)
    for place, low, high, limit in zip(banded, *shuffles.band(shuffled), limits, strict=True):
        levels[place] = replace(levels[place], shuffled_low=low, shuffled_high=high, limit=limit)
    p_value = simulated_p(scores[0], scores[1:])
    notes = curve.notes + shuffles.band_notes(count)
    if banded.size < len(levels):
        notes += (f"The band and the verdict use {banded.size} of the {len(levels)} lengths, evenly spread.",)
    stationary = p_value > SIGNIFICANCE if shuffles.can_decide(count) else None
    return replace(
        curve, levels=tuple(levels), notes=notes, p_value=p_value, stationary=stationary, shuffles=count
    )
