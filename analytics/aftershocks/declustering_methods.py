"""The methods of declustering side by side: what remains, whether it is Poissonian, and its b-value."""

import math
from dataclasses import dataclass

import numpy as np

from analytics.aftershocks.declustering_outcome import Cluster, Outcome, b_with_error, largest_clusters
from analytics.catalog import Catalog
from analytics.catalog.events import Event, Markers, quantity_ranges, strongest
from analytics.catalog.geometry import Box
from analytics.catalog.magnitudes import CLASS_CONVERSION_NOTE, ENERGY_CLASS
from analytics.core import (
    Column,
    FloatArray,
    QuakelensError,
    Result,
    Settings,
    Table,
    detail,
    parallel_map,
    report_partial,
    seed_setting,
    setting,
    task_seeds,
)
from analytics.core.formatting import counted, listed, p_cell, p_text, percent
from analytics.declaration import analysis
from analytics.selection import Selection
from analytics.stats.completeness import completeness_of, completeness_text
from analytics.stats.cumulative_count import CumulativeCount
from analytics.stats.declusterer import (
    METHOD_LABELS,
    METHODS,
    Declusterer,
    Method,
    located_and_sized,
)
from analytics.stats.declustering.clustering import Clustering
from analytics.stats.declustering.threshold import with_random_times
from analytics.stats.declustering.windows import WINDOWS, Window, window_size
from analytics.stats.poisson_process import observation_period
from analytics.stats.significance import SIGNIFICANCE, Z_95

_MOST_MARKERS = 7_000
# Beyond this, ETAS takes many times as long as all the others together.
_MOST_FOR_ETAS = 200_000
# The other methods adapt to the catalog, and remove next to nothing from one with random times.
_WITH_FIXED_REACH: tuple[Method, ...] = (*WINDOWS, "reasenberg")


class DeclusteringSettings(Settings):
    window: Method | None = setting(
        None,
        "Method shown",
        "Left unset, the selection's, or else Gardner–Knopoff.",
        option_labels=METHOD_LABELS,
    )
    shuffles: int = setting(
        3,
        "Shuffles",
        "Copies with random times, which show what chance removes; 0 for none.",
        step=1,
        ge=0,
        le=100,
    )
    without_etas: bool = setting(False, "Without ETAS", "Leave out the slowest method, unless it is shown.")
    seed: int = seed_setting()


@dataclass(frozen=True, kw_only=True)
class Declustering(Result):
    events: int
    window: Method
    methods: list[Outcome]
    windows: list[Outcome]
    """The first three of `methods`."""
    verdict_p: float
    """That the main shocks of the method shown are Poissonian."""
    b: float
    """Before declustering."""
    b_error: float
    clusters: list[Cluster]
    is_applied: bool = detail()
    cumulative: CumulativeCount = detail()
    sizes: FloatArray = detail()
    """The magnitudes or classes at which each window's radius and length are given."""
    reaches: dict[Window, tuple[FloatArray, FloatArray]] = detail()
    kept: Markers = detail()
    removed: Markers = detail()
    ranges: dict[str, tuple[float, float]] = detail()
    frame: Box = detail()

    @property
    def shown(self) -> Outcome:
        return self.methods[METHODS.index(self.window)]

    def finding(self) -> str:
        shown, shares = self.shown, [1 - one.removed_share for one in self.methods]
        low, high = percent(min(shares)), percent(max(shares))
        text = (
            f"{METHOD_LABELS[self.window]} declustering keeps {shown.main_shocks:,} of "
            f"{counted(self.events)} ({percent(1 - shown.removed_share)})"
        )
        text += ", as every method does." if low == high else f"; the methods keep {low} to {high}."
        return " ".join(filter(None, (text, self._poisson_text(), self._b_text())))

    def _poisson_text(self) -> str:
        test = self.shown.poisson
        if math.isnan(test.p):
            return "Too few remain to tell whether they are Poissonian."
        if test.p >= SIGNIFICANCE:
            return f"What remains passes as Poissonian ({p_text(test.p)})."
        passing = [METHOD_LABELS[one.window] for one in self.methods if one.poisson_p >= SIGNIFICANCE]
        others = f"{listed(passing)} pass{'es' * (len(passing) == 1)}" if passing else "no method passes"
        return f"What remains is not Poissonian but {listed(test.faults)} ({p_text(test.p)}); {others}."

    def _b_text(self) -> str:
        shown, slope = self.shown, self.kept.scale.slope
        if math.isnan(shown.b + self.b):
            return ""
        # The main shocks are among all the events, so the two errors are not independent.
        by_chance = (
            Z_95 * shown.b * math.sqrt(abs((shown.b_error / shown.b) ** 2 - (self.b_error / self.b) ** 2))
        )
        is_alike = abs(shown.b - self.b) <= max(by_chance, 0.01)
        word = "about the same as" if is_alike else "below" if shown.b < self.b else "above"
        return (
            f"The main shocks have {slope} = {shown.b:.2f} ± {max(shown.b_error, 0.01):.2f}, "
            f"{word} the {self.b:.2f} of all events."
        )

    def tables(self) -> list[Table]:
        removed = [Column("Foreshocks", ",d"), Column("Aftershocks", ",d")]
        columns = [Column("Method"), Column("Main shocks", ",d"), *removed, Column("Removed", ".1%")]
        columns += [
            Column("By chance", ".1%"),
            Column("Variance/mean", ".2f"),
            Column("Poissonian, p", ".3f"),
        ]
        columns += [Column(self.kept.scale.slope, ".3f"), Column("±", ".3f")]
        rows = [
            (
                METHOD_LABELS[one.window],
                *(one.main_shocks, one.foreshocks, one.aftershocks, one.removed_share),
                *(one.chance_removed_share, one.dispersion),
                p_cell(one.poisson_p) if one.poisson_p < 0.001 else one.poisson_p,
                *(one.b, one.b_error),
            )
            for one in self.methods
        ]
        tables = [Table("The methods", columns, rows, [{"window": one.window} for one in self.methods])]
        if self.clusters:
            columns = [*Event.columns(self.kept.scale), *removed, Column("Days", ",.1f")]
            largest = [(*c.main_shock.cells(), c.foreshocks, c.aftershocks, c.days) for c in self.clusters]
            tables.append(Table("Largest clusters", columns, largest, [c.selection for c in self.clusters]))
        return tables


def _declusterers(catalog: Catalog, settings: DeclusteringSettings) -> tuple[Method, list[Declusterer]]:
    """The method shown, and all that are compared, with the selection's parameters."""
    selection = catalog.selection or Selection()
    shown = settings.window or selection.decluster or "gardner-knopoff"
    has_etas = shown == "etas" or not (settings.without_etas or _is_large(catalog))
    methods = (one for one in METHODS if one != "etas" or has_etas)
    return shown, [one for one in map(selection.declusterer, methods) if one]


def _is_large(catalog: Catalog) -> bool:
    return len(catalog.before_declustering()) > _MOST_FOR_ETAS


def _is_slow(catalog: Catalog, settings: DeclusteringSettings) -> bool:
    events = catalog.before_declustering()
    if len(events) * (1 + settings.shuffles) > 250_000:
        return True
    usable = events.take(events.known("location") & events.known("magnitude"))
    return any(one.is_slow(usable) for one in _declusterers(catalog, settings)[1])


@analysis("declustering", needs=("location", "magnitude"), slow=_is_slow)
def declustering(catalog: Catalog, settings: DeclusteringSettings) -> Declustering:
    """What each method of declustering leaves, whether that is Poissonian, and its b-value.

    Source: Gardner and Knopoff (1974), Knopoff and Kagan (1977), Uhrhammer (1986), Reasenberg (1985),
    Zaliapin and Ben-Zion (2013), and Zhuang, Ogata and Vere-Jones (2002). Windows are in km and days.

    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.declustering(chosen, window="gardner-knopoff")
    >>> result.events
    4932
    """
    shown, declusterers = _declusterers(catalog, settings)
    left_out = f"ETAS is left out above {_MOST_FOR_ETAS:,} events, unless it is the method shown."
    notes = [left_out] if shown != "etas" and _is_large(catalog) else []
    applied = catalog.selection.decluster if catalog.selection else None
    catalog, _ = located_and_sized(catalog.before_declustering())
    observation_period(catalog)
    chance = _removed_by_chance(catalog, declusterers, settings)
    comparison = _Comparison(catalog, settings.resolved(window=shown), shown, applied == shown, chance)
    for declusterer in declusterers:
        if declusterer.method == "etas" and shown != "etas":
            report_partial(comparison.result("ETAS is still being fitted."))
        try:
            comparison.add(declusterer.method, declusterer(catalog))
        except QuakelensError as refusal:
            if declusterer.method != "etas" or shown == "etas":
                raise
            return comparison.result(f"ETAS is left out. {refusal}")
    return comparison.result(*notes)


class _Comparison:
    """Gathers the outcomes, method by method."""

    def __init__(
        self,
        catalog: Catalog,
        settings: Settings,
        shown: Method,
        is_applied: bool,
        chance: dict[Method, float],
    ) -> None:
        self._catalog, self._settings, self._chance = catalog, settings, chance
        self._shown, self._is_applied = shown, is_applied
        self._model = completeness_of(catalog)
        self._excess = self._model.excess(catalog)
        self._found: dict[Method, Clustering] = {}
        self._outcomes: list[Outcome] = []

    def add(self, method: Method, found: Clustering) -> None:
        self._found[method], chance = found, self._chance.get(method, math.nan)
        self._outcomes.append(Outcome.of(self._catalog, self._model, self._excess, method, found, chance))

    def result(self, *notes: str) -> Declustering:
        catalog, found = self._catalog, self._found[self._shown]
        ends = catalog.take(np.array([catalog.magnitude.argmin(), catalog.magnitude.argmax()]))
        sizes, magnitudes = (
            np.linspace(low, high, 150) for low, high in (ends.magnitude, ends.true_magnitude())
        )
        drawn = strongest(catalog.magnitude, _MOST_MARKERS)
        is_kept = found.is_main[drawn]
        b, b_error = b_with_error(self._excess, self._model.step)
        basis = f"The Poisson test and {catalog.scale.slope} use only the complete part."
        notes += (*found.notes, f"{basis} {completeness_text(self._model, catalog)}")
        return Declustering(
            settings=self._settings,
            notes=(*notes, CLASS_CONVERSION_NOTE) if catalog.scale == ENERGY_CLASS else notes,
            events=len(catalog),
            window=self._shown,
            methods=list(self._outcomes),
            windows=self._outcomes[: len(WINDOWS)],
            verdict_p=self._outcomes[METHODS.index(self._shown)].poisson_p,
            b=b,
            b_error=b_error,
            clusters=largest_clusters(catalog, found),
            is_applied=self._is_applied,
            cumulative=CumulativeCount.of(catalog.time_us, *catalog.period_us),
            sizes=sizes,
            reaches={window: window_size(window, magnitudes) for window in WINDOWS},
            kept=Markers.of(catalog, drawn[is_kept]),
            removed=Markers.of(catalog, drawn[~is_kept]),
            ranges=quantity_ranges(catalog),
            frame=Box.around(catalog.longitude, catalog.latitude),
        )


def _removed_by_chance(
    catalog: Catalog, declusterers: list[Declusterer], settings: DeclusteringSettings
) -> dict[Method, float]:
    """The mean share that each method removes from copies with uniform random times."""
    fixed = [one for one in declusterers if one.method in _WITH_FIXED_REACH]

    def shares(seed: int) -> list[float]:
        copy = with_random_times(catalog, seed)
        return [float(np.mean(~one.afresh(copy).is_main)) for one in fixed]

    copies = parallel_map(shares, task_seeds(settings.seed, settings.shuffles).tolist(), "Shuffling")
    return {
        one.method: float(np.mean(share))
        for one, share in zip(fixed, zip(*copies, strict=True), strict=False)
    }
