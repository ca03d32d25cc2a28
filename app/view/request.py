"""From an address to its result, through the cache."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

from analytics.catalog import Catalog
from analytics.core import Result, Settings
from analytics.selection import Selection
from app.store.catalogs import load_catalog
from app.store.compiled import needs_compiling
from app.store.results import find_result, keep_result, result_key
from app.store.selections import is_slow_to_select, sharing_clusterings
from app.view.address import Address
from app.view.page import Page, View
from quakelens.figures.basemap import BaseMap
from quakelens.figures.chart import Chart
from quakelens.figures.extras import FigureExtras


@dataclass(frozen=True)
class ViewRequest:
    address: Address
    page: Page
    view: View
    selection: Selection
    settings: Settings
    options: Settings

    @classmethod
    def on(cls, page: Page, address: Address) -> Self:
        view = page.view_for(address.query)
        models: tuple[Any, ...] = (Selection, view.analysis.settings, view.options)
        return cls(address, page, view, *map(address.settings, models))

    @cached_property
    def events(self) -> Catalog:
        return self.address.events()

    @property
    def title(self) -> str:
        return f"{self.page.title}: {self.view.title}"

    @property
    def question(self) -> tuple[object, ...]:
        """All that decides the result."""
        queries = (self.selection.to_query(), self.settings.to_query())
        return (self.address.catalog_id, self.view.analysis.name, *queries)

    @cached_property
    def key(self) -> str:
        # The name is there because results may quote it, and a catalog can be renamed.
        return result_key(self.question, load_catalog(self.address.catalog_id).name)

    def pinned_address(self) -> Address:
        """Written out, so that it stays the same if the server's default catalog or a page's tabs change."""
        pinned = {"catalog": self.address.catalog_id, "view": self.view.slug}
        return Address(self.address.path, {**self.address.query, **pinned})

    @property
    def partial_key(self) -> str:
        return f"{self.key}:partial"

    def charts(self, result: Result) -> Sequence[Chart]:
        charts, query = self.view.charts(result, self.options), dict(self.address.query)
        if not any(isinstance(chart, BaseMap) for chart in charts):
            query.pop("overlay", None)  # Its file may be gone, which matters only to a map.
        return Address(self.address.path, query).settings(FigureExtras).added_to(charts)

    @cached_property
    def awaits_events(self) -> bool:
        return is_slow_to_select(self.address.catalog_id, self.selection)

    def is_slow(self) -> bool:
        analysis = self.view.analysis
        with sharing_clusterings():
            return analysis.is_slow(self.events, self.settings) or needs_compiling(analysis)

    def ready_result(self) -> Result | None:
        """The result, if it is kept or quick to compute."""
        if self.awaits_events:
            return None
        result: Result | None = find_result(self.key)
        return self.result() if result is None and not self.is_slow() else result

    def result(self) -> Result:
        result: Result | None = find_result(self.key)
        if result is None:
            with sharing_clusterings():
                result = self.view.analysis(self.events, self.settings)
            keep_result(self.key, result)
        return result


def following(query: Mapping[str, str]) -> dict[str, str]:
    """The part of a query that follows the user from page to page."""
    flags = {item.flag for model in (Selection, FigureExtras) for item in model.declared().values()}
    return {flag: text for flag, text in query.items() if flag in flags or flag == "catalog"}
