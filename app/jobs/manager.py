"""Runs Dash's background callback in processes of a fork server.

Dash's own manager forks the threaded web worker, and a job hangs if another thread held a lock at that
moment. It also shows nothing when a job dies.
"""

import multiprocessing
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import diskcache
import psutil
from dash import DiskcacheManager

from app import config
from app.jobs.tasks import outcome

_KEEP_SECONDS = 3_600
CANCELLED = "Cancelled."
DIED = "The job ended without an answer; it may have run out of memory, or the server was restarted."


def job_processes() -> Any:
    if "forkserver" not in multiprocessing.get_all_start_methods():
        return multiprocessing.get_context("spawn")
    context = multiprocessing.get_context("forkserver")
    context.set_forkserver_preload(["app.jobs.preload"])
    return context


def _open_cache() -> diskcache.Cache:
    return diskcache.Cache(config.folder("cache/jobs"), eviction_policy="none")


def _work(callback: Callable[..., Any], key: str, arguments: list[Any]) -> None:
    import app.jobs.preload  # noqa: F401  (already there, unless processes are spawned)

    cache = _open_cache()

    def send_progress(state: dict[str, Any]) -> None:
        cache.set(f"{key}-progress", [state], expire=_KEEP_SECONDS, retry=True)

    cache.set(key, callback(send_progress, *arguments), expire=_KEEP_SECONDS, retry=True)
    os._exit(0)


class JobManager(DiskcacheManager):
    """A job's id is its result's key, under which a record says which process runs it."""

    def __init__(self) -> None:
        super().__init__(_open_cache())

    def make_job_fn(
        self, fn: Callable[..., Any], progress: Any, key: str | None = None
    ) -> Callable[..., Any]:
        return fn

    def call_job_fn(self, key: str, job_fn: Callable[..., Any], args: list[Any], context: Any) -> str:
        process = job_processes().Process(target=_work, args=(job_fn, key, args), daemon=True)
        process.start()
        record = {"job": args[0], "pid": process.pid, "born": None, "ending": DIED}
        with suppress(psutil.NoSuchProcess):
            record["born"] = psutil.Process(process.pid).create_time()
        self.handle.set(f"{key}-record", record, expire=24 * _KEEP_SECONDS, retry=True)
        return key

    def _process(self, record: dict[str, Any] | None) -> psutil.Process | None:
        with suppress(psutil.NoSuchProcess):
            # The time of birth tells our process from a later one with the same id.
            if record and (process := psutil.Process(record["pid"])).create_time() == record["born"]:
                return None if process.status() == psutil.STATUS_ZOMBIE else process
        return None

    def job_running(self, job: str) -> bool:
        # A job runs until its outcome is collected: get_result makes one up if the process is gone.
        return f"{job}-record" in self.handle

    def terminate_job(self, job: str) -> None:
        record = self.handle.get(f"{job}-record", retry=True)
        if process := self._process(record):
            self.handle.set(
                f"{job}-record", {**record, "ending": CANCELLED}, expire=_KEEP_SECONDS, retry=True
            )
            with suppress(psutil.NoSuchProcess):
                process.kill()

    def get_result(self, key: str, job: str) -> Any:
        record = self.handle.get(f"{key}-record", retry=True)
        # In this order: a process that ends between the two reads has left its result.
        is_alive = self._process(record) is not None
        result = self.handle.get(key, retry=True)
        if result is None and (is_alive or record is None):
            return self.UNDEFINED
        record = self.handle.pop(f"{key}-record", record, retry=True)
        self.handle.delete(key, retry=True)
        return result or outcome(record["job"], error=record["ending"], retry=True)
