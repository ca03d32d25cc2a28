"""A model of completeness in words, and the warning for an analysis that reaches below it."""

from contextlib import suppress

import numpy as np

from analytics.catalog import Catalog
from analytics.catalog.completeness import Completeness
from analytics.catalog.magnitudes import BOUND_SLACK
from analytics.core import Caveat, Instant, QuakelensError
from analytics.core.formatting import listed, size_text
from analytics.core.times import spoken_duration
from analytics.stats.b_value import tinti_mulargia
from analytics.stats.completeness.lookup import completeness_of
from analytics.stats.completeness.magnitude_bins import magnitude_unit

KEEP_COMPLETE = ("Keep the complete part", {"complete": "auto"})
_NETWORK_CHANGE = 0.25
_BIAS_Z = 3.0
_BIAS = 0.03


def completeness_text(model: Completeness, catalog: Catalog) -> str:
    """Such as "Mc is 5.6 from 1976 and 5.3 from 2002.", with a sentence on any blind times."""
    return " ".join(filter(None, (f"{periods_text(model, catalog)}.", blind_text(model, catalog))))


def periods_text(model: Completeness, catalog: Catalog) -> str:
    name = f"{catalog.scale.symbol}c"
    if len(model.periods) == 1:
        return f"{name} is {size_text(model.lowest)}"
    periods = [f"{size_text(one.mc)} from {start_text(one.start)}" for one in model.periods]
    return f"{name} is {listed(periods)}"


def start_text(start: Instant) -> str:
    text = str(start)
    return (
        text.removesuffix("s") + " s"
        if start.relative
        else text[:16].replace("T", " ").removesuffix("-01-01")
    )


def blind_text(model: Completeness, catalog: Catalog) -> str:
    longest = longest_blind_time(model, catalog)
    return longest and f"Large events raise it for a time: {longest}."


def longest_blind_time(model: Completeness, catalog: Catalog) -> str:
    """Such as "3 days after the M 7.2 of 2010-04-04"; empty if there is none."""
    if model.blind is None:
        return ""
    shocks = model.blind.shocks
    durations = model.blind.law.duration_us(shocks.magnitude, model.network_mc(shocks.time_us).clip(max=1e3))
    longest = int(durations.argmax())
    if not durations[longest]:
        return ""
    shock = f"{catalog.scale.symbol} {size_text(round(float(shocks.magnitude[longest]), 1))}"
    when = catalog.time_text(int(shocks.time_us[longest]), "day")
    return f"{spoken_duration(durations[longest], digits=2)} after the {shock} of {when}"


def has_network_change(model: Completeness, catalog: Catalog) -> bool:
    return model.highest - model.lowest > _NETWORK_CHANGE * magnitude_unit(catalog)


def incompleteness_warnings(catalog: Catalog, mc: float | None = None) -> tuple[Caveat, ...]:
    """A warning if the events at or above `mc`, or else all, are too incomplete to be taken as they are."""
    if not catalog.known("magnitude").any():
        return ()
    sized, model = catalog.having("magnitude")[0], completeness_of(catalog)
    least = float(sized.magnitude.min())
    mc = least if mc is None else mc
    model = model.at_least(mc)
    if catalog.completeness and not has_network_change(model, sized):
        return ()
    if not (has_network_change(model, sized) or _biases_b(sized, model, mc)):
        return ()
    symbol = catalog.scale.symbol
    where = f"above {symbol} {size_text(round(mc, 2))}" if mc > least else "among the smallest"
    text = f"Events are missing {where}: {completeness_text(completeness_of(catalog), catalog)}"
    if model.highest <= mc + BOUND_SLACK and (longest := longest_blind_time(model, catalog)):
        text = f"Events are missing after large shocks, for as long as {longest}."
    return (Caveat(text, *(() if catalog.completeness else KEEP_COMPLETE)),)


def _biases_b(catalog: Catalog, model: Completeness, mc: float) -> bool:
    excess = model.excess(catalog)
    with suppress(QuakelensError):
        whole = tinti_mulargia(catalog.magnitude, mc, model.step)
        complete = tinti_mulargia(excess[np.isfinite(excess)], 0, model.step)
        error = np.sqrt(max(0, 1 / complete.n - 1 / whole.n))
        return bool(1 - whole.b / complete.b > max(_BIAS, _BIAS_Z * error))
    return False
