"""An analysis is declared once. Its command, its Python function and its controls come from that."""

import dataclasses
import inspect
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Generic, TypeVar, get_type_hints

from analytics.catalog.catalog import Catalog, Quantity
from analytics.core.caveat import Caveat
from analytics.core.results import Result
from analytics.core.settings import Settings
from analytics.core.times import spoken_duration
from analytics.stats.completeness.record import record_span

S = TypeVar("S", bound=Settings)
R = TypeVar("R", bound=Result)


@dataclass(frozen=True)
class Analysis(Generic[S, R]):
    """A pure function from a catalog and settings to a result, with what its callers need to know."""

    name: str
    summary: str
    settings: type[S]
    needs: tuple[Quantity, ...]
    is_slow: Callable[[Catalog, S], bool]
    function: Callable[[Catalog, S], R]
    has_kernels: bool = True

    def __call__(self, catalog: Catalog, settings: S | None = None) -> R:
        usable, notes = catalog.having(*self.needs)
        result = self.function(usable, self.settings() if settings is None else settings)
        every = (*_catalog_warnings(catalog), *catalog.selection_notes, *notes, *result.notes)
        return dataclasses.replace(result, notes=tuple(dict.fromkeys(every)))


Analyses = tuple[Analysis[Any, Any], ...]


def analysis(
    name: str,
    *,
    needs: tuple[Quantity, ...] = (),
    slow: bool | Callable[[Catalog, Any], bool] = False,
    has_kernels: bool = True,
) -> Callable[[Callable[[Catalog, S], R]], Analysis[S, R]]:
    """Declare an analysis under its command's name. The docstring's first line is the command's help.

    The function gets at least one event, and only events that have all it `needs`. `slow` says, for
    all input or for a given one, that the work may take over a second and belongs in a background job.
    One without kernels has nothing to compile, so even a first start shows it at once.
    """

    def declare(function: Callable[[Catalog, S], R]) -> Analysis[S, R]:
        summary = (inspect.getdoc(function) or "").split("\n")[0]
        is_slow = slow if callable(slow) else lambda catalog, settings: slow
        return Analysis(
            name, summary, get_type_hints(function)["settings"], needs, is_slow, function, has_kernels
        )

    return declare


def _catalog_warnings(catalog: Catalog) -> Iterator[Caveat]:
    """What could change the conclusion of any analysis."""
    if catalog.synthetic:
        yield Caveat("This catalog is simulated. It says nothing about real earthquakes.")
    yield from (note for note in catalog.notes if isinstance(note, Caveat))
    sides = (("start", "starts on", "before"), ("end", "ends on", "after"))
    for (flag, verb, side), asked, kept in zip(sides, catalog.period_us, record_span(catalog), strict=True):
        if asked != kept:
            yield Caveat(
                f"The period is longer than the record, which {verb} {catalog.time_text(kept, 'day')}. "
                f"The {spoken_duration(abs(kept - asked))} {side} that have no record; they were not quiet.",
                f"{flag.capitalize()} with the record",
                {flag: ""},
            )
