"""Gets ready while the browser is still loading: the first page, and on a first start the kernels."""

import os
import threading
import time
from collections.abc import Collection
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

import psutil

from analytics.catalog import Catalog
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import QuakelensError
from analytics.core.kernels import thread_count
from analytics.declaration import Analysis
from analytics.selection import Selection
from app import config
from app.jobs.processes import start_process
from app.pages import analysis_pages, view_request
from app.store.caches import shared_cache
from app.store.compiled import mark_compiled, needs_compiling, page_asked_for
from app.view.address import Address

# So long that a browser has drawn the first page. Kernels that are not compiled cannot wait for a slow one.
_PAUSE_SECONDS, _PAUSE_TO_COMPILE_SECONDS = 4.5, 2.5
_LOWEST_PRIORITY = 19
_MOST_COMPILERS = 4
_LIGHT = {"resamples": 19, "simulations": 19, "shuffles": 3, "shifts": 19, "components": 2}


def start_warm_up() -> None:
    """Also starts the fork server, so that the first job does not wait for it."""
    if config.switch("WARM_UP", True):
        threading.Thread(target=_warm_up, daemon=True).start()


def _warm_up() -> None:
    with suppress(QuakelensError):
        request = view_request(Address("/"))
        if result := request.ready_result():
            request.charts(result)
    is_first_start = any(needs_compiling(view.analysis) for view in analysis_pages()["/"].views)
    time.sleep(_PAUSE_TO_COMPILE_SECONDS if is_first_start else _PAUSE_SECONDS)
    for _ in range(_compilers() if _uncompiled() else 1):
        start_process(_compile_all)
    # The analyses load these on first use, which would fall in someone's first click.
    for library in ("numba", "scipy.special", "scipy.optimize"):
        import_module(library)


def _compilers() -> int:
    return min(thread_count(), _MOST_COMPILERS)


def _uncompiled(busy_pages: Collection[str] = ()) -> list[tuple[str, Analysis[Any, Any]]]:
    """With its page. The page that someone waits on comes first, then each page's first view, and so on.

    A page's views share their kernels, so one that another process is compiling comes last.
    """
    asked_for = page_asked_for()
    views = [(page.path, *one) for page in analysis_pages().values() for one in enumerate(page.views)]
    views.sort(key=lambda one: (one[0] in busy_pages, one[0] != asked_for, one[1]))
    return [(path, view.analysis) for path, _, view in views if needs_compiling(view.analysis)]


def claim_next(done: Collection[str], process_id: int) -> Analysis[Any, Any] | None:
    """What this process should compile next. The compilers of all the server's workers share the work."""
    claims = shared_cache("locks")
    with claims.transact(retry=True):
        held: dict[int, tuple[str, str]] = claims.get("compilers", {})
        held = {
            other: work for other, work in held.items() if other != process_id and psutil.pid_exists(other)
        }
        taken = {*done, *(name for _, name in held.values())}
        left = [one for one in _uncompiled({path for path, _ in held.values()}) if one[1].name not in taken]
        path, analysis = left[0] if left and len(held) < _compilers() else ("", None)
        claims.set("compilers", held | ({process_id: (path, analysis.name)} if analysis else {}), expire=600)
    return analysis


def _compile_all() -> None:
    if hasattr(os, "nice"):
        os.nice(_LOWEST_PRIORITY)
    done: set[str] = set()  # The marks cannot be written on every server.
    while analysis := claim_next(done, os.getpid()):
        for catalog in _samples():
            with suppress(QuakelensError):
                analysis(catalog, light_settings(analysis))
        mark_compiled(analysis.name)
        done.add(analysis.name)


def light_settings(analysis: Analysis[Any, Any]) -> Any:
    """They reach the same kernels as the defaults, with less work."""
    declared = analysis.settings.declared()
    lighter = {
        name: max(most, int(declared[name].lowest or 0)) for name, most in _LIGHT.items() if name in declared
    }
    return analysis.settings.parse(lighter)


@cache
def _samples() -> list[Catalog]:
    """Binned magnitudes and continuous ones take different kernels."""
    return [
        Selection(decluster=window).apply(synthetic_catalog(3_000, mc=4, step=step, aftershock_share=0.2))
        for step, window in ((0.1, None), (0.0, "gardner-knopoff"))
    ]
