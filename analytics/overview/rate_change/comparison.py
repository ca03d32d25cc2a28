"""Where the rate differs between two periods by more than aftershocks and the search explain."""

import math

import numpy as np
import scipy

from analytics.catalog import Catalog
from analytics.catalog.geometry import Circle, arc_km, wrap_longitude
from analytics.catalog.magnitudes import BOUND_SLACK
from analytics.core import DAY_US, Caveat, Instant, QuakelensError, report_progress
from analytics.core.formatting import counted, size_text
from analytics.declaration import analysis
from analytics.overview.rate_change.circles import Circles
from analytics.overview.rate_change.local_etas import LocalEtas
from analytics.overview.rate_change.periods import Periods, complete_periods
from analytics.overview.rate_change.result import Nodes, Place, RateChange, RateChangeSettings
from analytics.overview.rate_change.statistics import ShuffleTest, beta, habermann_z
from analytics.stats.b_value import binned
from analytics.stats.completeness import completeness_of
from analytics.stats.completeness.record import record_span
from analytics.stats.completeness.wording import has_network_change, periods_text
from analytics.stats.cumulative_count import CumulativeCount
from analytics.stats.declustering.windows import find_main_shocks
from analytics.stats.etas.background import SteadyFit, step_test
from analytics.stats.etas.history import affordable_level, history_above
from analytics.stats.etas.null import scale_caution
from analytics.stats.poisson_process import observation_period, rate_unit
from analytics.stats.significance import SIGNIFICANCE

_FEWEST_EVENTS = 30
_QUICK_EVENTS = 20_000
_PLACES_LISTED = 6
# The whole selection is one more place searched, and gets this share of the level of significance.
_WHOLE_SHARE = 0.2
_NETWORK_NOTE = "A local change of the network or of the magnitude scale looks like a change of background."
_SPLIT_NOTE = "The limit holds for a split that was chosen before seeing the map."


def _is_slow(catalog: Catalog, settings: RateChangeSettings) -> bool:
    is_plain = not (settings.spacing or settings.nearest or settings.radius) and settings.resamples < 2_000
    most = _QUICK_EVENTS if is_plain else _QUICK_EVENTS // 20
    return len(catalog.before_size_cuts or catalog) > most


@analysis("rate-change", needs=("magnitude", "location"), slow=_is_slow)
def rate_change(catalog: Catalog, settings: RateChangeSettings) -> RateChange:
    """The map of the change of rate between two periods, with a limit that allows for aftershocks.

    Source: β of Matthews and Reasenberg (1988), positive for an increase; z of Habermann (1983), positive
    for a decrease; and ETAS (Ogata 1988) for the verdict. Radii are in km, and rates per day.

    >>> result = ql.rate_change(ql.select(events, min_mag=6.5), split="2000")
    >>> round(result.beta, 1)
    2.6
    """
    mc, step, periods, notes = _compared(catalog, settings)
    sizes, after_us = f"of {catalog.scale.symbol} ≥ {size_text(mc)}", periods.end_us + 1
    events = _between(_from_size(catalog, mc, step), periods.start_us, after_us)
    # The model must see whatever triggers: earlier events, and those that declustering removed.
    record = _from_size((catalog.before_size_cuts or catalog).having("magnitude", "location")[0], mc, step)
    steady = _steady_fit(record, mc, step, periods) if len(events) >= _FEWEST_EVENTS else None
    if steady is None:
        raise QuakelensError(
            f"A map of rate change needs at least {_FEWEST_EVENTS} events spread over both periods, "
            f"and these have {len(events):,} {sizes}. Widen the selection."
        )
    report_progress(0, "Laying the grid")
    mains = record.take(find_main_shocks(record, "gardner-knopoff") == np.arange(len(record)))
    nearest = min(settings.nearest or max(30, int(round(2 * math.sqrt(len(mains)), -1))), len(mains))
    circles = Circles.of(mains, nearest, settings.radius, settings.spacing)

    width = settings.width or periods.usual_width(len(events))
    edges_us = periods.bin_edges_us(width.microseconds)
    # The first and last columns hold what whole bins leave over.
    in_bins = circles.counts(events, np.array([periods.start_us, *edges_us, periods.end_us]))
    first_bins, last_bins = np.hsplit(in_bins, [1 + edges_us.searchsorted(periods.split_us)])
    before, after = first_bins.sum(axis=1), last_bins.sum(axis=1)
    z = habermann_z(first_bins[:, 1:], last_bins[:, :-1])
    betas = beta(before, after, periods.share_after)

    blocks_us = periods.block_edges_us()
    is_after = blocks_us[:-1] >= periods.split_us
    model = LocalEtas.of(_between(record, record.time_us[0], after_us), steady, periods, blocks_us)
    sums = model.background(circles.vectors, circles.reach, may_change=False)
    test = ShuffleTest.of(sums, np.diff(blocks_us), is_after, settings.resamples, settings.seed)
    longitude, radius_km = wrap_longitude(circles.longitude), arc_km(circles.reach)

    def papers(node: int) -> tuple[int, int, float, float]:
        return int(before[node]), int(after[node]), float(betas[node]), float(z[node])

    def place(node: int) -> Place:
        own = model.background(circles.vectors[[node]], circles.reach[[node]], may_change=True)[0, 0]
        earlier, later = (np.bincount(is_after, own) * DAY_US / periods.lengths_us).tolist()
        centre = round(float(longitude[node]), 9), float(circles.latitude[node])
        circle = Circle(*centre, math.ceil(radius_km[node] * 1e3 + 1e-6) / 1e3)
        return Place(circle, *papers(node), earlier, later, float(test.scores[node]), test.p(node))

    places = tuple(map(place, circles.apart(np.abs(test.scores), _PLACES_LISTED)))
    regional = step_test(steady, periods.split_us)
    score = math.copysign(float(scipy.special.ndtri(max(regional.p, 1e-300) / 2)), regional.is_rise - 0.5)
    whole = Place(None, *papers(-1), *regional.rates, score, min(1.0, regional.p / _WHOLE_SHARE))
    verdict_p = min(whole.verdict_p, places[0].verdict_p)
    start, split, end = (Instant(at, catalog.relative_time) for at in vars(periods).values())
    first, middle, last = (catalog.time_text(at, "day") for at in vars(periods).values())
    return RateChange(
        settings=settings.resolved(split=split, mc=mc, nearest=nearest, spacing=circles.spacing, width=width),
        notes=(
            *notes,
            *([scale_caution(catalog, _NETWORK_NOTE)] if verdict_p <= SIGNIFICANCE else []),
            _SPLIT_NOTE,
        ),
        mc=mc,
        start=start,
        split=split,
        end=end,
        n_before=whole.n_before,
        n_after=whole.n_after,
        beta=whole.beta,
        z=whole.z,
        limit=test.limit,
        verdict_p=verdict_p,
        whole=whole,
        places=places,
        nodes=Nodes(
            longitude=longitude,
            latitude=circles.latitude,
            radius_km=radius_km,
            n_before=before[:-1].astype(np.int64),
            n_after=after[:-1].astype(np.int64),
            beta=betas[:-1],
            z=z[:-1],
            score=test.scores,
        ),
        unit=rate_unit(sum(periods.lengths_us) / DAY_US),
        split_text=middle,
        events_text=f"{counted(len(events))} {sizes} from {first} to {last}",
        circles=circles,
        curves=(_curve(events, places[0].circle, periods), _curve(events, None, periods)),
    )


def _compared(
    catalog: Catalog, settings: RateChangeSettings
) -> tuple[float, float, Periods, tuple[str, ...]]:
    """Mc, the step to bin magnitudes by, the periods, and any warning."""
    observation_period(catalog)
    if settings.split and settings.split.relative != catalog.relative_time:
        kind = "seconds, such as 120s" if catalog.relative_time else "a date, such as 2011-03-11"
        raise QuakelensError(f"For this catalog, give the split as {kind}.")
    split_us, model = settings.split.microseconds if settings.split else None, completeness_of(catalog)
    periods = Periods.of(*record_span(catalog), split_us)
    periods.check(catalog)
    if settings.mc is None:
        mc, periods = complete_periods(catalog, model, split_us)
        periods.check(catalog)
        return affordable_level(catalog, mc, model.step), model.step, periods, ()
    least = catalog.selection.min_mag if catalog.selection else None
    mc = settings.mc if least is None else max(settings.mc, least)
    if not has_network_change(model.at_least(mc), catalog):
        return mc, 0, periods, ()
    text = f"The network changed, which looks like a change of rate: {periods_text(model, catalog)}."
    return mc, 0, periods, (Caveat(text, "Compare the complete part", {"mc": ""}),)


def _from_size(catalog: Catalog, mc: float, step: float) -> Catalog:
    return catalog.take(binned(catalog.magnitude, step) >= mc - BOUND_SLACK)


def _between(catalog: Catalog, start_us: int, after_us: int) -> Catalog:
    return catalog.take(slice(*np.searchsorted(catalog.time_us, [start_us, after_us])))


def _steady_fit(record: Catalog, mc: float, step: float, periods: Periods) -> SteadyFit | None:
    spans_us = np.array([[periods.start_us, periods.end_us]])
    history = history_above(record, affordable_level(record, mc, step), step, spans_us)
    return SteadyFit.of(history.within(periods.start_us, periods.end_us).untied()[0])


def _curve(events: Catalog, circle: Circle | None, periods: Periods) -> CumulativeCount:
    times = events.time_us[circle.contains(events.longitude, events.latitude)] if circle else events.time_us
    if not times.size:
        return CumulativeCount(np.array([periods.start_us, periods.end_us]), np.zeros(2))
    return CumulativeCount.of(times, periods.start_us, periods.end_us)
