"""What a job can be asked to do. A browser tab runs one job at a time."""

import logging
import secrets
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

from analytics.core import QuakelensError
from analytics.core.progress import Listener, listening

log = logging.getLogger(__name__)

UNEXPECTED = "Quakelens failed here ({}). That is a fault in the program; the server's log has the details."
_SECONDS_BETWEEN_REPORTS = 0.1

Job = Mapping[str, Any]
SendProgress = Callable[[dict[str, Any]], None]


@dataclass(frozen=True)
class Task:
    """`run` takes and returns JSON, reports through `report_progress`, and raises QuakelensError."""

    name: str
    run: Callable[[Any], Any]
    edits: bool

    def job(self, arguments: Any, key: str = "") -> dict[str, Any]:
        """What to write to the `job-wanted` store. Its `outcome` comes to the `job-outcome` store."""
        return {"task": self.name, "arguments": arguments, "key": key or secrets.token_hex(8)}


TASKS: dict[str, Task] = {}


def task(name: str, *, edits: bool) -> Callable[[Callable[[Any], Any]], Task]:
    """Declare a task. One that `edits` what the server stores is refused to guests."""

    def declare(run: Callable[[Any], Any]) -> Task:
        TASKS[name] = Task(name, run, edits)
        return TASKS[name]

    return declare


def outcome(job: Job, **ending: Any) -> dict[str, Any]:
    """The job's `task` and `key`, with a `value`, or with an `error` and whether a `retry` could help."""
    return {"task": job.get("task"), "key": job.get("key"), **ending}


def run_job(send_progress: SendProgress, job: Job) -> dict[str, Any]:
    """How the job ended, as `outcome` takes it."""
    reporter = _Reporter(send_progress, job)
    try:
        reporter.send()
        with listening(Listener(reporter.advance, lambda _: reporter.count_partial())):
            return {"value": TASKS[job["task"]].run(job["arguments"])}
    except QuakelensError as error:
        return {"error": str(error), "retry": False}
    except Exception as error:
        log.exception("The task %s failed", job["task"])
        return {"error": UNEXPECTED.format(type(error).__name__), "retry": True}


class _Reporter:
    def __init__(self, send_progress: SendProgress, job: Job) -> None:
        self._send_progress = send_progress
        self._state: dict[str, Any] = {
            "key": job.get("key"),
            "fraction": 0.0,
            "stage": "Working",
            "partials": 0,
        }
        self._sent_at = 0.0

    def send(self) -> None:
        self._sent_at = time.monotonic()
        self._send_progress(dict(self._state))

    def advance(self, fraction: float, stage: str) -> None:
        is_new_stage = stage != self._state["stage"]
        self._state.update(fraction=float(fraction), stage=stage)
        if is_new_stage or time.monotonic() - self._sent_at > _SECONDS_BETWEEN_REPORTS:
            self.send()

    def count_partial(self) -> None:
        self._state["partials"] += 1
        self.send()
