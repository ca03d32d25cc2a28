"""The gaps between back-to-back samples of one length: when they peak, and how they are distributed."""

import math
from dataclasses import dataclass

import numpy as np

from analytics.catalog import Catalog
from analytics.core import (
    Column,
    FloatArray,
    Instant,
    IntArray,
    Result,
    Table,
    analysis,
    detail,
    seed_setting,
    setting,
)
from analytics.stationarity import shuffles
from analytics.stationarity.gaps import Counts, self_consistent_level
from analytics.stationarity.kolmogorov import stationary_level
from analytics.stationarity.series import Series, SeriesSettings, Wording, round_length, series_of

_MOST_PEAKS = 10
_TIMELINE_BLOCKS = 1_200
_HEAT_MAP_COLUMNS = 240
_TAIL_SHARE = 0.01
_QUICK_POSITIONS = 6e6
_AFFORDABLE_POSITIONS = 5e6


class GapSettings(SeriesSettings):
    length: int | None = setting(
        None,
        "Sample length",
        "Length N of each sample. If left empty, about a twentieth of the series.",
        unit="events",
        step=100,
        ge=2,
        le=10**8,
    )
    shuffles: int | None = shuffles.shuffles_setting()
    seed: int = seed_setting()


@dataclass(frozen=True)
class Peak:
    """The widest gap within a sample's length either way. `time` is when the second sample starts."""

    time: Instant
    time_interval: tuple[Instant, Instant]
    """Holds the moment of a sudden change at least 95% of the time."""
    gap: float
    p_value: float | None
    """How often a shuffled copy has as wide a gap anywhere."""
    median_before: float
    median_after: float
    """Medians of magnitudes, or of lg seconds."""
    date: str = detail()
    dates: str = detail()


@dataclass(frozen=True)
class SlidingDistribution:
    """The distribution function of each of some samples, one a column, at the upper edges of the bins."""

    last_event: IntArray
    dates: list[str]
    values: FloatArray
    shares: FloatArray
    whole: FloatArray


@dataclass(frozen=True, kw_only=True)
class Changes(Result):
    n: int
    length: int
    peaks: tuple[Peak, ...]
    """Those above the limit, widest first; or else the widest alone."""
    limit: float
    """5% of shuffled copies have a wider gap somewhere."""
    wording: Wording = detail()
    shuffles: int = detail()
    time_us: IntArray = detail()
    gaps: FloatArray = detail()
    relative_time: bool = detail()
    sliding: SlidingDistribution = detail()

    def finding(self) -> str:
        peak = self.peaks[0]
        widest = f"a gap of {peak.gap:.3f} between samples of {self.length:,}"
        if peak.p_value is None or not shuffles.can_decide(self.shuffles):
            return (
                f"The {self.wording.plural} differ most at {peak.date}, with {widest}; {shuffles.NO_VERDICT}."
            )
        chance = f"{shuffles.as_often(peak.p_value, self.shuffles)} have one as wide"
        if peak.p_value > shuffles.SIGNIFICANCE:
            return f"No change in the {self.wording.plural} stands out: at most {widest}, and {chance}."
        return f"The {self.wording.plural} changed most at {peak.date} ({peak.dates}): {widest}; {chance}."

    def tables(self) -> list[Table]:
        median = "Median" if self.wording.plural != "intervals" else "Median lg s"
        columns = [
            Column("Time"),
            Column("Range, if sudden"),
            Column("Gap", ".3f"),
            Column("p", ".3f"),
            Column(f"{median} before", ".2f"),
            Column(f"{median} after", ".2f"),
        ]
        rows = [(p.date, p.dates, p.gap, p.p_value, p.median_before, p.median_after) for p in self.peaks]
        return [Table("Peaks", columns, rows)]


@dataclass(frozen=True, kw_only=True)
class Crossing(Result):
    n: int
    length: int
    level: float
    stationary_level: float
    index: float
    shuffled_interval: tuple[float, float]
    """Holds the level of 95% of shuffled copies."""
    p_value: float | None
    wording: Wording = detail()
    shuffles: int = detail()
    gaps: FloatArray = detail()
    shares: FloatArray = detail()
    """G at each of `gaps`."""
    shuffled_shares: FloatArray = detail()
    """The band of G, as two rows."""

    def finding(self) -> str:
        found = (
            f"For samples of {self.length:,} {self.wording.plural} the level is ρ* = {self.level:.4f}, "
            f"against ε* = {self.stationary_level:.4f} (J = {self.index:.2f})"
        )
        if self.p_value is None:
            return f"{found}."
        low, high = self.shuffled_interval
        chance = shuffles.as_often(self.p_value, self.shuffles)
        return f"{found}; chance gives {low:.4f} to {high:.4f}, and {chance} reach it."

    def tables(self) -> list[Table]:
        labels = ("Level ρ*", "Stationary level ε*", "Index J", "Shuffled, 2.5%", "Shuffled, 97.5%")
        columns = [
            Column("Length N", ",d"),
            Column("Gaps", ",d"),
            *(Column(label, ".4f") for label in labels),
        ]
        found = (self.level, self.stationary_level, self.index, *self.shuffled_interval)
        return [Table("Level", columns, [(self.length, self.n - 2 * self.length + 1, *found)])]


def _shuffle_count(size: int, settings: GapSettings) -> int:
    return shuffles.shuffle_count(settings.shuffles, _AFFORDABLE_POSITIONS / size)


def _is_slow(catalog: Catalog, settings: GapSettings) -> bool:
    size = max(len(catalog), 1)
    return size * (1 + _shuffle_count(size, settings)) > _QUICK_POSITIONS


def _prepare(catalog: Catalog, settings: GapSettings) -> tuple[Series, int, int, GapSettings]:
    series = series_of(catalog, settings)
    length = settings.length or round_length(max(5, len(series) / 20))
    series.check_length(length)
    count = _shuffle_count(len(series), settings)
    return series, length, count, settings.resolved(**series.chosen(), length=length, shuffles=count)


@analysis("stationarity-changes", slow=_is_slow)
def find_changes(catalog: Catalog, settings: GapSettings) -> Changes:
    """When magnitudes or intervals changed: the gap between back-to-back samples through time."""
    series, length, count, settings = _prepare(catalog, settings)
    gaps = series.gaps().counts(length)
    widest = shuffles.on_shuffles(
        lambda seed: series.shuffled_gaps(seed).counts(length).max() / length, count, settings.seed
    )
    limit = shuffles.limit(widest)
    first, *others = _peak_places(gaps, length)
    places = [first, *(place for place in others if gaps[place] / length > limit)]
    drawn = _outline(gaps)
    return Changes(
        settings=settings,
        notes=series.notes,
        n=len(series),
        length=length,
        peaks=tuple(_peak(series, gaps, length, place, widest) for place in places),
        limit=limit,
        wording=series.wording,
        shuffles=count,
        time_us=series.time_us[drawn + length],
        gaps=gaps[drawn] / length,
        relative_time=catalog.relative_time,
        sliding=_sliding_distribution(series, length),
    )


@analysis("stationarity-crossing", slow=_is_slow)
def find_crossing(catalog: Catalog, settings: GapSettings) -> Crossing:
    """The distribution G of the gaps at one sample length, and the level at which it crosses 1 − ρ."""
    series, length, count, settings = _prepare(catalog, settings)
    gaps = series.gaps().counts(length)
    expected = float(stationary_level(length))
    reach = min(length, max(int(gaps.max()) + 1, math.ceil(2 * expected * length)))
    drawn = np.unique(np.linspace(0, reach, 500).round().astype(np.int64))

    def level_and_shares(gaps: Counts) -> FloatArray:
        shares = np.bincount(gaps, minlength=reach + 1).cumsum()[drawn] / gaps.size
        return np.append(self_consistent_level(gaps, length), shares)

    observed = level_and_shares(gaps)
    shuffled = shuffles.on_shuffles(
        lambda seed: level_and_shares(series.shuffled_gaps(seed).counts(length)), count, settings.seed
    ).reshape(count, observed.size)
    band, level = shuffles.band(shuffled), float(observed[0])
    return Crossing(
        settings=settings,
        notes=series.notes + shuffles.band_notes(count),
        n=len(series),
        length=length,
        level=level,
        stationary_level=expected,
        index=level / expected,
        shuffled_interval=(band[0, 0], band[1, 0]),
        p_value=shuffles.p_value(level, shuffled[:, 0]) if count else None,
        wording=series.wording,
        shuffles=count,
        gaps=drawn / length,
        shares=observed[1:],
        shuffled_shares=band[:, 1:],
    )


def _near(place: int, length: int) -> slice:
    return slice(max(0, place - length), place + length + 1)


def _peak_places(gaps: Counts, length: int) -> list[int]:
    """Widest first. One change raises the gap for a sample's length either way, and counts once."""
    places: list[int] = []
    remaining = gaps.copy()
    # The flanks of a broad rise use up tries without being peaks.
    for _ in range(3 * _MOST_PEAKS):
        place = int(remaining.argmax())
        if remaining[place] < 0 or len(places) == _MOST_PEAKS:
            break
        if gaps[place] == gaps[_near(place, length)].max():
            places.append(place)
        remaining[_near(place, length)] = -1
    return places


def _peak(series: Series, gaps: Counts, length: int, place: int, shuffled_widest: FloatArray) -> Peak:
    gap = int(gaps[place]) / length
    # Away from a sudden change, N·ρ is a random walk that sinks by ρ a step with a variance of at most 3/2.
    # On either side it climbs by d with probability exp(−2ρd/variance), which is 2.5% at this depth.
    depth = 1.5 * math.log(40) / (2 * gap) if gap else length
    near = _near(place, length)
    plausible = near.start + np.flatnonzero(gaps[near] >= gaps[place] - depth)
    # Where the curve ends before it has sunk, the change may lie beyond it.
    first = plausible[0] + length - 1 if plausible[0] > 0 else 0
    last = plausible[-1] + length if plausible[-1] < gaps.size - 1 else -1
    time_us, earliest, latest = series.time_us[[place + length, first, last]].tolist()
    before, after = series.values[series.codes[place : place + 2 * length]].reshape(2, length)
    return Peak(
        time=Instant(time_us, series.relative_time),
        time_interval=(Instant(earliest, series.relative_time), Instant(latest, series.relative_time)),
        gap=gap,
        p_value=shuffles.p_value(gap, shuffled_widest) if shuffled_widest.size else None,
        median_before=float(np.median(before)),
        median_after=float(np.median(after)),
        date=series.when(time_us),
        dates=f"{series.when(earliest)} to {series.when(latest)}",
    )


def _outline(gaps: Counts) -> IntArray:
    """The places of each block's narrowest and widest gap, which draw like the whole curve."""
    size = -(-gaps.size // _TIMELINE_BLOCKS)
    blocks = np.pad(gaps, (0, -gaps.size % size), mode="edge").reshape(-1, size)
    starts = np.arange(0, gaps.size, size)
    return np.union1d(starts + blocks.argmin(axis=1), starts + blocks.argmax(axis=1))


def _sliding_distribution(series: Series, length: int) -> SlidingDistribution:
    bins, centres, width = series.histogram_bins()
    ends = np.unique(np.linspace(length, len(series), _HEAT_MAP_COLUMNS).round().astype(np.int64))
    counts = np.array([np.bincount(bins[end - length : end], minlength=centres.size) for end in ends])
    whole = np.bincount(bins).cumsum() / len(series)
    # In the far tails the function is flat, and would fill the figure.
    first, last = np.searchsorted(whole, [_TAIL_SHARE, 1 - _TAIL_SHARE])
    shown = slice(max(0, first - 1), last + 2)
    return SlidingDistribution(
        last_event=ends,
        dates=[series.when(time_us) for time_us in series.time_us[ends - 1].tolist()],
        values=centres[shown] + (width - series.step) / 2,
        shares=counts.cumsum(axis=1).T[shown] / length,
        whole=whole[shown],
    )
