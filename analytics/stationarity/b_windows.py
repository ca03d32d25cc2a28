"""b in sliding windows of events, and the same windows over shuffled copies of the magnitudes."""

from dataclasses import dataclass

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.magnitudes import Scale
from analytics.core import FloatArray, IntArray, QuakelensError, seed_setting, setting
from analytics.core.formatting import counted
from analytics.core.times import spoken_duration
from analytics.stationarity.series import StepSettings, round_length
from analytics.stationarity.verdict import Verdict
from analytics.stats import shuffles
from analytics.stats.b_sample import CompleteSample
from analytics.stats.b_value import (
    BValue,
    tinti_mulargia,
)
from analytics.stats.b_warnings import b_warnings
from analytics.stats.completeness import incompleteness_warnings
from analytics.stats.large_shocks import date_text, dated_after_shocks
from analytics.stats.mc_methods import maximum_curvature
from analytics.stats.mc_settings import size_setting
from analytics.stats.sliding_b import shuffled_b, sliding_b

_SHORTEST_WINDOW = 20
_MOST_WINDOWS = 2_000
_PAPER_WINDOW = 1_000
# The paper states no step. This one gives its catalog about as many windows as its figures show.
STEP_SHARE = 0.3
_AFFORDABLE_EVENTS = 40e6
_QUICK_EVENTS = 12e6


class WindowSettings(StepSettings):
    mc: float | None = size_setting(
        "Mc", "Completeness magnitude or class; by maximum curvature if left empty."
    )
    window: int | None = setting(
        None,
        "Window",
        "Events at or above Mc in each window. If left empty, 1,000, unless the catalog is small or huge.",
        unit="events",
        step=100,
        ge=_SHORTEST_WINDOW,
        le=10**8,
    )
    step: int | None = setting(
        None,
        "Step",
        "How far each window is from the last. If left empty, 0.3 of a window.",
        unit="events",
        step=50,
        ge=1,
        le=10**8,
    )
    shuffles: int | None = shuffles.shuffles_setting()
    seed: int = seed_setting()


@dataclass(frozen=True, eq=False)
class BWindows:
    settings: WindowSettings
    """With every automatic choice recorded."""
    notes: tuple[str, ...]
    mc: float
    window: int
    step: int
    whole: BValue
    b: FloatArray
    error: FloatArray
    verdict: Verdict
    copies: int
    time_us: IntArray
    """Of each window's middle event or, unless Mc is given, of a large shock in its second half."""
    end_us: IntArray
    dates: list[str]
    """Of the windows' ends."""
    step_us: float
    """How long a step takes at the mean rate."""
    scale: Scale
    relative_time: bool

    def described(self) -> str:
        return f"{self.b.size:,} windows of {self.window:,} events"


def is_slow(catalog: Catalog, settings: WindowSettings) -> bool:
    size = max(len(catalog), 1)
    return size * shuffles.shuffle_count(settings.shuffles, _AFFORDABLE_EVENTS / size) > _QUICK_EVENTS


def slide_windows(
    catalog: Catalog, settings: WindowSettings, fewest_windows: int
) -> tuple[BWindows, FloatArray]:
    """The series, and b in the same windows with a row for each shuffled copy."""
    magnitude_step, scale = settings.step_for(catalog), catalog.scale
    if catalog.completeness:
        sample = CompleteSample.of(catalog, magnitude_step, settings.mc)
    else:
        given = settings.mc
        mc = maximum_curvature(catalog.magnitude, magnitude_step) if given is None else given
        sample = CompleteSample.above(catalog, mc, magnitude_step)
        # Among few events the fullest bin can be the last, which leaves none.
        if given is None and not sample.excess.size:
            sample = CompleteSample.of(catalog, magnitude_step, None)
    complete, excess, mc = sample.events, sample.excess, sample.model.lowest
    window = settings.window or usual_window(excess.size)
    step = settings.step or max(round(STEP_SHARE * window), -(-excess.size // _MOST_WINDOWS))
    count = max(0, (excess.size - window) // step + 1)
    limit = sample.mc_text()
    if not fewest_windows <= count <= _MOST_WINDOWS:
        advice = f"Shorten the window or the step, lower {scale.symbol}c, or select more events"
        if count > _MOST_WINDOWS:
            advice = "Take a longer step"
        raise QuakelensError(
            f"This needs {fewest_windows} to {_MOST_WINDOWS:,} windows of {window:,} events at a step of "
            f"{step:,}. With {counted(excess.size)} at or above {limit} there is room for "
            f"{counted(count, 'window')}. {advice}."
        )
    starts = np.arange(count) * step
    fits = sliding_b(excess, starts, window, magnitude_step)
    b = fits.b
    copies = shuffles.shuffle_count(settings.shuffles, _AFFORDABLE_EVENTS / len(catalog))
    shuffled = shuffled_b(excess, starts, window, magnitude_step, copies, settings.seed)
    if not (np.isfinite(b).all() and np.isfinite(shuffled).all() and np.ptp(b) > 1e-9):
        raise QuakelensError(
            f"Windows of {window:,} events hold too few different sizes at or above {limit} to follow "
            f"{scale.slope}. Lengthen the window, or lower {scale.symbol}c."
        )
    step_us = step * float(complete.time_us[-1] - complete.time_us[0]) / (excess.size - 1)
    middles, end_us = starts + window // 2, complete.time_us[starts + window - 1]
    if settings.mc is None:
        middles = dated_after_shocks(complete, middles, window - window // 2)
    whole, verdict = (
        tinti_mulargia(excess, 0, magnitude_step),
        Verdict.on_sizes(catalog, settings.bin, settings.mc),
    )
    layout = (
        f"The windows slide over the {excess.size:,} events at or above {limit}, by {step:,} events a step "
        f"({spoken_duration(step_us)} at the mean rate)."
    )
    series = BWindows(
        settings=settings.resolved(bin=magnitude_step, mc=mc, window=window, step=step, shuffles=copies),
        notes=(
            *verdict.notes,
            layout,
            *(() if catalog.completeness else incompleteness_warnings(catalog, mc)),
            *b_warnings(catalog, magnitude_step, mc, whole.b),
            *shuffles.band_notes(copies),
        ),
        mc=mc,
        window=window,
        step=step,
        whole=whole,
        b=b,
        error=fits.error,
        verdict=verdict,
        copies=copies,
        time_us=complete.time_us[middles],
        dates=[date_text(catalog, time_us) for time_us in end_us.tolist()],
        end_us=end_us,
        step_us=step_us,
        scale=scale,
        relative_time=catalog.relative_time,
    )
    return series, shuffled


def usual_window(events: int) -> int:
    return round_length(max(_SHORTEST_WINDOW, min(_PAPER_WINDOW, events / 12), events / 100))
