"""Results that all workers and jobs share, in a cache of bounded size."""

import hashlib
import json
import os
from functools import cache
from pathlib import Path

import diskcache

import analytics
from analytics.core import Result
from app import config


def result_key(*parts: object) -> str:
    return hashlib.sha256(json.dumps([code_fingerprint(), *parts], sort_keys=True).encode()).hexdigest()


def find_result(key: str) -> Result | None:
    result: Result | None = _results().get(key, retry=True)
    return result


def keep_result(key: str, result: Result) -> None:
    _results().set(key, result, retry=True)


@cache
def code_fingerprint() -> str:
    """Changes with the analyses' source, so that an upgrade never shows an older version's results."""
    sources = sorted(Path(analytics.__file__).parent.rglob("*.py"))
    return hashlib.sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:16]


def _results() -> diskcache.Cache:
    return _open(config.home(), os.getpid())


@cache
def _open(home: Path, process_id: int) -> diskcache.Cache:
    size_limit = config.number("CACHE_MB", 1_000) * 2**20
    return diskcache.Cache(config.folder("cache/results"), size_limit=size_limit, cull_limit=50)
