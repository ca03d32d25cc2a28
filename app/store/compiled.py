"""Which analyses have their kernels compiled. The others run as jobs, so that no web worker stalls."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from analytics.core.kernels import kernel_cache_folder
from analytics.declaration import Analysis
from app import config
from app.store.caches import shared_cache
from app.store.results import code_fingerprint


def is_compiled(analysis_name: str) -> bool:
    return not config.switch("WARM_UP", True) or _marker(analysis_name).exists()


def needs_compiling(analysis: Analysis[Any, Any]) -> bool:
    return analysis.has_kernels and not is_compiled(analysis.name)


def mark_compiled(analysis_name: str) -> None:
    with suppress(OSError):
        _marker(analysis_name).parent.mkdir(parents=True, exist_ok=True)
        _marker(analysis_name).touch()


def _marker(analysis_name: str) -> Path:
    return kernel_cache_folder() / f"compiled-{code_fingerprint()}" / analysis_name


def ask_for_page(path: str) -> None:
    """Someone waits on this page, and will want its other views next."""
    shared_cache("locks").set("page-to-compile", path, expire=600, retry=True)


def page_asked_for() -> str:
    return str(shared_cache("locks").get("page-to-compile", "", retry=True))
