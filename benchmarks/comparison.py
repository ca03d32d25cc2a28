"""How a benchmark is declared. A module in benchmarks/cases lists its own in `COMPARISONS`."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Race:
    """Two ways to one answer, on the same prepared input."""

    ours: Callable[[], Any]
    peer: Callable[[], Any]
    agree: Callable[[Any, Any], bool]
    """Given our answer and the peer's."""
    peer_share: float = 1.0
    """The share of the work that the peer does. Below 1, its time is extrapolated and labelled so."""


@dataclass(frozen=True)
class Comparison:
    task: str
    peer: str
    prepare: Callable[[], Race]
    """Builds the input and imports the peer, outside the timing."""
    target: float | None = None
    """The least acceptable ratio of the peer's time to ours."""
    most_megabytes: float | None = None
