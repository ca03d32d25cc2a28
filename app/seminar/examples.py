"""An example for each paper on the bundled catalog, with the paper's own figures where they apply."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any
from urllib.parse import parse_qsl

from analytics.catalog.bundled import GCMT
from app.view.address import Address


@dataclass(frozen=True)
class Figure:
    quantity: str
    published: str
    ours: Callable[[Any], str]


@dataclass(frozen=True)
class Example:
    title: str
    paper: str
    about: str
    link: str
    figures: tuple[Figure, ...] = ()

    @property
    def address(self) -> Address:
        path, _, query = self.link.partition("?")
        return Address(path, {"catalog": GCMT, **dict(parse_qsl(query))})


EXAMPLES = (
    Example(
        "The recurrence graph of shallow earthquakes",
        "Sycheva, Bogomolov and Sychev",
        "The paper's catalog of the Tien Shan is not public, so its figures do not apply.",
        "/recurrence?max-depth=70",
    ),
)
