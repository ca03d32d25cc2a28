"""How a page is declared."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from dash import Dash
from dash.development.base_component import Component

from analytics.catalog import Catalog
from analytics.core import Settings, Table
from analytics.core.settings import Declared
from analytics.declaration import Analysis
from app.view.address import Address
from quakelens.figures.chart import Chart
from quakelens.figures.registry import charts_of

Receiver = Callable[[Path, str], Address]


@dataclass(frozen=True)
class Former:
    """Where an earlier release had a view. Links and saved views that name the place still open."""

    path: str
    slug: str
    sets: Mapping[str, str] = field(default_factory=dict)
    """Settings (flag: text) with which today's view shows what that one did, unless the link has its own."""
    renamed: Mapping[str, str] = field(default_factory=dict)
    """Today's flag for each earlier one that has another name."""
    figures: Sequence[int] = ()
    """Today's position of each figure that it had, if they moved."""


@dataclass(frozen=True)
class View:
    """One tab of a page: an analysis, and how to show its result."""

    slug: str
    title: str
    analysis: Analysis[Any, Any]
    method: str
    """Markdown: the formula and the citation."""
    controls: Sequence[str] = ()
    """The settings and options in sight, in order. The rest are folded."""
    hidden: Sequence[str] = ()
    """Settings that only gestures change."""
    options: type[Settings] = Settings
    """Choices that change the drawing alone. They are in the URL, but neither flags nor in the cache key."""
    actions: Callable[[Any, Any], Sequence[Component]] = lambda result, options: ()
    """Buttons to show under the finding, given the result and the options."""
    charts: Callable[[Any, Any], Sequence[Chart]] = charts_of
    finding: Callable[[Any, Any], str] = lambda result, options: result.finding()
    tables: Callable[[Any, Any], Sequence[Table]] = lambda result, options: result.tables()
    """These three replace the result's own, where several views share one analysis."""
    unfitted: Callable[[Catalog, Any], Sequence[Chart]] = lambda events, settings: ()
    """The bare data, to show under the message when the analysis refuses them."""
    under: str = ""
    """The slug of another view, whose tab this one shares as a second choice."""
    choice: str = ""
    """This view's name among the choices of a shared tab, if that is not its title."""
    formerly: Sequence[Former] = ()
    """The views that this one replaces. One whose figures only moved names its own place."""

    def declared(self) -> dict[str, Declared]:
        return {**self.analysis.settings.declared(), **self.options.declared()}


@dataclass(frozen=True)
class Page:
    """A page has either `views` or a `layout` of its own."""

    path: str
    title: str
    views: Sequence[View] = ()
    layout: Callable[[Address], Component] | None = None
    register: Callable[[Dash], None] | None = None
    """Adds the page's own callbacks and routes, if it has any."""
    uploads: Mapping[str, Receiver] = field(default_factory=dict)
    """By kind of upload: takes the scratch file and the user's name for it, and says where to go next."""

    @property
    def manual_name(self) -> str:
        """That of its page in docs/methods."""
        return self.path[1:] or "map"

    def view_for(self, query: Mapping[str, str]) -> View:
        """The view that the query names, or else the first of those that know most of its settings."""
        named = next((view for view in self.views if view.slug == query.get("view")), None)
        return named or max(
            self.views, key=lambda view: sum(s.flag in query for s in view.declared().values())
        )
