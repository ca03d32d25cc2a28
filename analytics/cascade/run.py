"""A run of the cascade beside its theory and the real selection; and the run as a catalog."""

import math
from dataclasses import dataclass, replace

import numpy as np

from analytics.cascade.measures import (
    SWEEP_EVENTS,
    SWEEP_WEIGHTS,
    Bend,
    Windows,
    largest_of,
    measure_slope,
    measure_windows,
    measure_xi,
    sweep_bend,
)
from analytics.cascade.settings import CascadeSettings
from analytics.cascade.simulation import MOST_GROWTH, chance_to_go_on, simulate_growth
from analytics.cascade.theory import B_PER_BETA, power_law
from analytics.catalog import Catalog
from analytics.catalog.magnitudes import (
    CLASS_CONVERSION_NOTE,
    ENERGY_CLASS,
    detect_step,
    magnitude_from_class,
)
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import Column, FloatArray, QuakelensError, Result, Table, analysis, detail
from analytics.recurrence.b_value import excesses
from analytics.recurrence.completeness import maximum_curvature
from analytics.tail.estimates import number, with_interval
from analytics.tail.exceedances import counts_at_or_above
from analytics.tail.law import Interval

MOST_SAVED_EVENTS = 1_000_000
_GRAPH_BIN = 0.1


@dataclass(frozen=True)
class Graph:
    """The cascade's recurrence graph, as shares of all its events."""

    edges: FloatArray
    per_bin: FloatArray
    """From each edge to the next."""
    cumulative: FloatArray
    theory: FloatArray


@dataclass(frozen=True, kw_only=True)
class Cascade(Result):
    settings: CascadeSettings
    b: float
    b_error: float
    theoretical_b: float
    theoretical_beta: float
    """Of the linear term alone, at the mean p."""
    xi: float
    xi_interval: Interval
    max_mag: float
    windows: Windows
    bends: tuple[Bend, ...]
    graph: Graph = detail()
    real: tuple[FloatArray, FloatArray] | None = detail()
    """The selection's magnitudes from Mc up, and the share of those events that reach each."""

    def finding(self) -> str:
        settings, windows = self.settings, self.windows
        theory = (
            "theory gives" if settings.is_linear and not settings.drift else "a steady linear cascade gives"
        )
        parts = [
            f"The cascade has b = {self.b:.3f} ± {self.b_error:.3f}, where {theory} {self.theoretical_b:.3f}"
        ]
        if not math.isnan(self.xi):
            parts.append(
                f"its largest {settings.largest:,} events have ξ = {with_interval(self.xi, self.xi_interval)}"
            )
        if settings.drift and not math.isnan(windows.correlation):
            parts.append(
                f"b and the strongest event correlate at {number(windows.correlation)} "
                f"(chance: ±{windows.chance_correlation:.2f})"
            )
        return f"{'; '.join(parts)}."

    def tables(self) -> list[Table]:
        windows, beta = self.windows, f"{self.b / B_PER_BETA:.3f} ± {self.b_error / B_PER_BETA:.3f}"
        xi = None if math.isnan(self.xi) else with_interval(self.xi, self.xi_interval, 3)
        correlation = None if math.isnan(windows.correlation) else number(windows.correlation)
        rows = [
            ("Slope b in magnitude", f"{self.b:.3f} ± {self.b_error:.3f}", f"{self.theoretical_b:.3f}"),
            ("Exponent β in X", beta, f"{self.theoretical_beta:.3f}"),
            (f"ξ of the largest {self.settings.largest:,} (95% interval)", xi, "0"),
            (
                "Rank correlation of b with the strongest event",
                correlation,
                f"0 ± {windows.chance_correlation:.2f}",
            ),
            ("Largest magnitude", number(self.max_mag), None),
        ]
        columns = [Column("Quantity"), Column("This run", "s"), Column("Steady linear cascade", "s")]
        return [Table(f"{self.settings.events:,} simulated events", columns, rows)]


def _is_slow(catalog: Catalog, settings: CascadeSettings) -> bool:
    events = settings.events + SWEEP_WEIGHTS.size * SWEEP_EVENTS
    return events / (1 - settings.p - settings.drift) > 12_000_000


@analysis("cascade", slow=_is_slow)
def cascade(catalog: Catalog, settings: CascadeSettings) -> Cascade:
    """Simulate the multiplicative cascade, and set it beside its theory and the catalog."""
    real, m0 = _real_graph(catalog), settings.m0
    if m0 is None:
        m0 = round(float(real[0][0]), 2) if real else 0.0
    settings = settings.resolved(m0=m0, largest=min(settings.largest, settings.events // 5))
    growth = simulate_growth(settings, "Simulating")
    slope = measure_slope(growth, settings)
    largest = largest_of(growth, settings.largest)
    xi, xi_interval = measure_xi(largest, settings.largest)
    beta = float(power_law(settings, np.array([settings.p]))[0][0])
    notes = []
    if stopped := np.count_nonzero(growth == MOST_GROWTH):
        notes.append(
            f"{stopped:,} events ran away and were stopped {MOST_GROWTH:g} units of magnitude above the "
            "start, which distorts b and ξ. Lower p or r, or raise r₂."
        )
    if settings.is_linear and beta <= 1:
        notes.append("With β ≤ 1 and nothing to bend the graph, the mean size of an event is infinite.")
    if math.isnan(xi):
        notes.append("ξ is not fitted, because many of the largest events are of one size.")
    if real and catalog.scale == ENERGY_CLASS:
        notes.append(CLASS_CONVERSION_NOTE)
    return Cascade(
        settings=settings,
        notes=tuple(notes),
        b=slope.b,
        b_error=slope.error,
        theoretical_b=B_PER_BETA * beta,
        theoretical_beta=beta,
        xi=xi,
        xi_interval=xi_interval,
        max_mag=m0 + float(largest[-1]),
        windows=measure_windows(growth, settings, m0),
        bends=sweep_bend(settings, "Varying r₂"),
        graph=_graph(growth, settings, m0),
        real=real,
    )


def cascade_catalog(settings: CascadeSettings) -> Catalog:
    """The run as a synthetic catalog. The model has only an order of events: times and places are random."""
    if settings.events > MOST_SAVED_EVENTS:
        raise QuakelensError(f"A run of at most {MOST_SAVED_EVENTS:,} events can be saved; simulate fewer.")
    magnitude = ((settings.m0 or 0.0) + simulate_growth(settings)).round(4)
    changed = ", ".join(f"{flag} {text}" for flag, text in settings.to_query().items())
    regime = "characteristic" if settings.r3 else "power law" if settings.is_linear else "bend-down"
    return replace(
        synthetic_catalog(settings.events, years=settings.years, seed=settings.seed),
        magnitude=magnitude,
        magnitude_step=detect_step(magnitude),
        name=f"Cascade: {regime}{', drifting p' if settings.drift else ''}",
        notes=(
            f"Synthetic: magnitudes are from the multiplicative cascade ({changed or 'default settings'}). "
            "Times, places and depths are random and mean nothing.",
        ),
    )


def _real_graph(catalog: Catalog) -> tuple[FloatArray, FloatArray] | None:
    sizes, step = catalog.magnitude[catalog.known("magnitude")], catalog.magnitude_step
    if not sizes.size:
        return None
    mc = maximum_curvature(sizes, step)
    excess = np.sort(excesses(sizes, mc, step))
    if not excess.size:
        return None
    levels, counts = counts_at_or_above(excess)
    levels += mc - step / 2
    return magnitude_from_class(levels) if catalog.scale == ENERGY_CLASS else levels, counts / excess.size


def _graph(growth: FloatArray, settings: CascadeSettings, m0: float) -> Graph:
    bins = int(growth.max() / _GRAPH_BIN) + 1
    counts, edges = np.histogram(growth, bins, (0, bins * _GRAPH_BIN))
    beta, constant = power_law(settings, chance_to_go_on(settings, (np.arange(200) + 0.5) / 200))
    theory = (constant * 10 ** (-B_PER_BETA * np.outer(edges[:-1], beta))).mean(axis=1)
    return Graph(m0 + edges[:-1], counts / growth.size, counts[::-1].cumsum()[::-1] / growth.size, theory)
