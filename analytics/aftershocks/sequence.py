"""One sequence: its decay by the Omori–Utsu law, its foreshocks and its largest aftershock."""

import math
from dataclasses import dataclass

from analytics.aftershocks.company import Company, rival_warnings
from analytics.aftershocks.fit_bound import FitBound
from analytics.aftershocks.fit_period import (
    FEWEST_EVENTS,
    LONGEST_DAYS,
    End,
    as_duration,
    days_after,
    days_text,
    proposed_end,
    recorded_days,
    short_record_warnings,
    usual_rate,
)
from analytics.aftershocks.main_shock import (
    MainShockSettings,
    Neighbourhood,
    is_large,
    with_aftershocks,
)
from analytics.aftershocks.sequence_mc import McSteps, sequence_completeness
from analytics.aftershocks.sequence_notes import fit_notes, lower_mc_offer
from analytics.aftershocks.sequence_picture import FORESHOCK_DAYS, SequencePicture
from analytics.aftershocks.sequence_rates import Decay
from analytics.catalog import Catalog
from analytics.catalog.events import Event
from analytics.core import DAY_US, Column, QuakelensError, Result, Table, detail, setting
from analytics.core.formatting import counted, number_text, p_cell, p_text, signed, size_text
from analytics.declaration import analysis
from analytics.stats.completeness.record import record_span
from analytics.stats.omori_fit import OmoriFit, OmoriIntervals, OmoriLaw
from analytics.stats.significance import SIGNIFICANCE, Z_95, Range

_UNKNOWN = (math.nan, math.nan)


class OmoriSettings(MainShockSettings):
    fit_start: FitBound | None = setting(
        None, "Fit from", "A time after the main shock, such as 2h, or a date.", unset="0"
    )
    fit_end: FitBound | None = setting(
        None,
        "Fit to",
        "A time after the main shock, such as 100d, or a date. Left unset: a year, or until a second "
        "sequence or the usual rate takes over.",
    )
    with_background: bool = setting(False, "Background", "Also fit a steady rate B beside the decay.")


@dataclass(frozen=True, kw_only=True)
class Omori(Result):
    """Rates count the events at or above `mc`, the lowest value of Mc(t). Without a fit they are NaN."""

    settings: OmoriSettings
    main_shock: Event
    radius_km: float
    mc: float
    fit_start_days: float
    fit_end_days: float
    n: int
    k: float
    k_interval: Range
    c_days: float
    c_days_interval: Range
    p: float
    p_interval: Range
    background_per_day: float
    background_per_day_interval: Range
    log_likelihood: float
    steady_p: float
    """The likelihood-ratio test of a steady rate against the decay."""
    residual_p: float
    """Kolmogorov's test of the transformed times."""
    b: float
    b_error: float
    usual_per_day: float
    sequence: Company
    name: str = detail()
    has_varying_mc: bool = detail()
    decay: Decay | None = detail()
    picture: SequencePicture = detail()

    def finding(self) -> str:
        symbol = self.picture.main_shock.scale.symbol
        where = "" if math.isnan(self.radius_km) else f" within {number_text(self.radius_km)} km"
        sizes = f"above {symbol}c(t)" if self.has_varying_mc else f"of {symbol} ≥ {size_text(self.mc)}"
        events = f"{counted(self.n)} {sizes}{where}"
        events += f" in {days_text(self.fit_end_days)}" if self.fit_end_days else ""
        if math.isnan(self.p):
            return (
                f"The {self.name} is followed by {events}: too few to fit a decay, which needs "
                f"{FEWEST_EVENTS}."
            )
        if self.steady_p >= SIGNIFICANCE:
            return (
                f"No decay can be seen after the {self.name}: a steady rate explains the {events} "
                f"as well ({p_text(self.steady_p)})."
            )
        low, high = self.p_interval
        interval = f"at least {low:.2f}" if math.isinf(high) else f"{low:.2f} to {high:.2f}"
        text = (
            f"The aftershocks of the {self.name} decay with p = {self.p:.2f} (95% interval {interval}), "
            f"from {events}."
        )
        gap = self.sequence.magnitude_gap
        size = f"{abs(gap):.1f} {'smaller' if gap > 0 else 'larger'}" if abs(gap) >= 0.05 else "as large"
        days = self.sequence.largest_aftershock_days
        when = f"after {days_text(days, 2)}" if days else "at the same written time"
        return f"{text} The largest event to follow was {size}, {when}."

    def tables(self) -> list[Table]:
        fitted = [] if math.isnan(self.p) else [self._fit_table()]
        return [*fitted, self._sequence_table(), self.picture.main_shocks.table()]

    def _fit_table(self) -> Table:
        rows: list[tuple[object, ...]] = [
            ("p, the speed of decay", self.p, *self.p_interval),
            ("c, days", self.c_days, *self.c_days_interval),
            ("K, events × days^(p − 1)", self.k, *self.k_interval),
        ]
        if self.settings.with_background:
            rows.append(("B, events a day", self.background_per_day, *self.background_per_day_interval))
        columns = [
            Column("Parameter"),
            *(Column(label, ".4g") for label in ("Estimate", "95% from", "95% to")),
        ]
        return Table("Omori–Utsu law", columns, rows)

    def _sequence_table(self) -> Table:
        company, scale = self.sequence, self.picture.main_shock.scale

        def named(event: Event | None) -> str:
            return f"{scale.symbol} {size_text(round(event.magnitude, 2))}, {event.time}" if event else "none"

        usual = company.usual_foreshocks
        usually = "" if math.isnan(usual) else f" (usually {number_text(usual, 2)})"
        rows = [
            ("Main shock", named(self.main_shock)),
            ("Largest aftershock", named(company.largest_aftershock)),
            ("Gap between them (Båth's law: 1.2)", Column("", ".2f").text(company.magnitude_gap)),
            (f"Events in the {FORESHOCK_DAYS} days before", f"{company.foreshocks:,}{usually}"),
            ("Largest of them", named(company.largest_foreshock)),
        ]
        if not math.isnan(self.b_error):
            rows.append((f"{scale.slope} of the aftershocks", f"{self.b:.2f} ± {self.b_error:.2f}"))
        if not math.isnan(self.p):
            rows.append(("Residuals, p-value", p_cell(self.residual_p)))
            rows.append(("Log-likelihood", signed(self.log_likelihood, ",.2f")))
        return Table("The sequence", [Column("Quantity"), Column("Value")], rows)


@analysis("omori", needs=("magnitude",), slow=is_large)
def omori(catalog: Catalog, settings: OmoriSettings) -> Omori:
    """The decay of one main shock's aftershocks, by the Omori–Utsu law.

    Source: Utsu (1961) and Ogata (1983). The rate is B + K/(t + c)^p events a day, with t and c in days.

    >>> fit = ql.omori(events, main_shock="2011-03-11", radius=400, mc=5.5, fit_start="1h", fit_end="100d")
    >>> fit.n, round(fit.p, 2)
    (84, 1.23)
    """
    catalog, notes = with_aftershocks(catalog)
    near = Neighbourhood.of(catalog, settings)
    asked_start, asked_end = days_after(near.zero_us, catalog, settings.fit_start, settings.fit_end)
    recorded = recorded_days(catalog, near.zero_us, asked_end)
    if (
        asked_start is None
        and (half_step := near.rounding_us() / 2 / DAY_US)
        and half_step < (asked_end or recorded)
    ):
        asked_start, near = half_step, near.with_ties_spread()
        notes += (
            f"Times are rounded to {days_text(2 * half_step)}; equal times were spread over that step.",
        )
    start, longest = _asked_period(asked_start, asked_end, recorded)
    model = sequence_completeness(catalog, near)
    proposed = McSteps.from_model(model, near, max(longest, start) or 1.0)
    whole = (
        proposed if settings.mc is None else McSteps.constant(settings.mc, catalog.magnitude_step, longest)
    )
    steps = whole.between(start, max(start, longest))
    b, b_error = proposed.b_value(near)
    end = End(longest)
    if settings.fit_end is None and longest > start:
        usual = 0.0 if settings.with_background else usual_rate(near, model, steps.lowest, b)
        end = proposed_end(near, steps, b, usual)
        steps = whole.between(start, end.days)
    times, exposure = near.days[steps.counts(near)], steps.exposure(b)
    law, intervals, decay = OmoriLaw(*_UNKNOWN, *_UNKNOWN), OmoriIntervals(*[_UNKNOWN] * 4), None
    if times.size >= FEWEST_EVENTS and end.days > start:
        fit = OmoriFit(times, exposure, settings.with_background)
        law, intervals = fit.law, fit.intervals()
        if steps.levels.size > 1:
            other = OmoriFit(times, steps.exposure(b + Z_95 * _b_doubt(b, b_error)), settings.with_background)
            intervals = intervals.widened(law, other.law)
        decay = Decay.of(near, whole.at_least(steps.lowest), steps, b, law)
        notes += tuple(fit_notes(near, steps, proposed, b, decay, end))
    elif steps.levels.size > 1 or settings.mc is None:
        notes += tuple(lower_mc_offer(near, steps))
    lasting = end.days if end.is_over else longest
    shown_mc = whole if longest > 0 else proposed
    picture = SequencePicture.of(catalog, near, shown_mc, longest)
    main_shock = Event.at(near.events, near.main)
    if decay is None and settings.main_shock is None:
        notes += picture.main_shocks.richer_offer(main_shock)
    return Omori(
        settings=settings.resolved(**near.resolved(settings), fit_end=_written_end(settings, end, longest)),
        notes=(*rival_warnings(near, lasting), *short_record_warnings(asked_end, recorded), *notes),
        main_shock=main_shock,
        radius_km=near.circle.radius_km if near.circle else math.nan,
        mc=steps.lowest,
        fit_start_days=start,
        fit_end_days=end.days,
        n=times.size,
        k=law.k,
        k_interval=intervals.k,
        c_days=law.c,
        c_days_interval=intervals.c,
        p=law.p,
        p_interval=intervals.p,
        background_per_day=law.background,
        background_per_day_interval=intervals.background,
        log_likelihood=decay.log_likelihood if decay else math.nan,
        steady_p=decay.steady_p if decay else math.nan,
        residual_p=decay.residuals.p if decay else math.nan,
        b=b,
        b_error=b_error,
        usual_per_day=usual_rate(near, model, steps.lowest, b),
        sequence=Company.of(near, record_span(catalog)[0], lasting),
        name=near.text,
        has_varying_mc=steps.levels.size > 1,
        decay=decay,
        picture=picture,
    )


def _asked_period(start: float | None, end: float | None, recorded: float) -> tuple[float, float]:
    """The start and the latest end, in days after the main shock and within the record."""
    if (start or 0) < 0 or (end is not None and end <= (start or 0)):
        raise QuakelensError("The fit must start at or after the main shock, and end after it starts.")
    if start and start >= recorded:
        raise QuakelensError(
            f"The fit starts too late: the record ends {days_text(recorded)} after the main shock."
        )
    return start or 0.0, min(recorded, max(LONGEST_DAYS, 10 * (start or 0)) if end is None else end)


def _b_doubt(b: float, b_error: float) -> float:
    return 0.15 * b if math.isnan(b_error) else b_error


def _written_end(settings: OmoriSettings, end: End, longest: float) -> FitBound | None:
    """The record's own end is left unset, since no short text names it."""
    is_round = end.days < longest or longest == LONGEST_DAYS
    return settings.fit_end or (FitBound(as_duration(end.days)) if is_round else None)
