"""Disk caches that all workers and jobs share."""

import os
from functools import cache
from pathlib import Path

import diskcache

from app import config


def shared_cache(name: str, megabytes: int | None = None) -> diskcache.Cache:
    """With `megabytes`, the oldest entries give way; without, entries stay until they expire."""
    return _open(config.folder(f"cache/{name}"), megabytes, os.getpid())


@cache
def _open(folder: Path, megabytes: int | None, process_id: int) -> diskcache.Cache:
    # A value kept in a file of its own reads as missing while it is replaced, so lasting ones never are.
    lasting = {"eviction_policy": "none", "disk_min_file_size": 2**30}
    size = lasting if megabytes is None else {"size_limit": megabytes * 2**20}
    # SQLite's default journal here needs shared memory, which several machines do not have.
    journal = {"sqlite_journal_mode": "truncate", "sqlite_mmap_size": 0} if config.text("REDIS_URL") else {}
    return diskcache.Cache(folder, cull_limit=50, **size, **journal)
