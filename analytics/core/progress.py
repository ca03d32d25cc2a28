"""Lets a long analysis tell whoever runs it how far it is. With no listener, reports cost nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from analytics.core.results import Result


@dataclass(frozen=True)
class Listener:
    on_progress: Callable[[float, str], None]
    on_partial: Callable[[Result], None]


NOBODY = Listener(lambda fraction, stage: None, lambda result: None)
_listener: ContextVar[Listener] = ContextVar("listener")


def current_listener() -> Listener:
    return _listener.get(NOBODY)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def report_progress(fraction: float, stage: str) -> None:
    """Say what share of a named stage is done. Call it from the analysis's own thread."""
    current_listener().on_progress(fraction, stage)


def report_partial(result: Result) -> None:
    """Offer a result worth drawing while the rest is computed, such as a curve without its band."""
    current_listener().on_partial(result)
