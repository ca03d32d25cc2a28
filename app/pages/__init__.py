"""One module a page. Each declares its `PAGE`: what is on it, and nothing else."""

import importlib
import pkgutil
from functools import cache

from app.view.page import Page


@cache
def all_pages() -> dict[str, Page]:
    modules = (
        importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
    )
    pages: list[Page] = [module.PAGE for module in modules]
    return {page.path: page for page in sorted(pages, key=lambda page: page.position)}
