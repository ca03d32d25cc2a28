"""Connects Dash's background callback to the queue of jobs."""

import secrets
import threading
import time
from typing import Any

from dash import DiskcacheManager

from app import config
from app.access import GUESTS_CANNOT_EDIT, may_edit, visitor_id
from app.jobs.board import open_board
from app.jobs.celery_queue import celery_sender
from app.jobs.queue import JobQueue, waiting_order
from app.jobs.supervisor import DIED, Supervisor, job_slots, time_limit_seconds
from app.jobs.tasks import TASKS, Job
from app.store.caches import shared_cache

_SECONDS_BETWEEN_STAMPS = 1
_HEAD_START_SECONDS = 0.4
# As long as the browser's pause between questions, so that it hears of a job's end at once.
_HOLD_SECONDS = 0.25
_SECONDS_BETWEEN_LOOKS = 0.008
# A held request takes one of the web worker's threads.
_MOST_HELD = 3


class JobManager(DiskcacheManager):
    """Serves the app's one background callback. A job's id is its result's key."""

    def __init__(self) -> None:
        super().__init__(shared_cache("jobs"))
        send_to_celery = celery_sender() if config.text("REDIS_URL") else None
        self._queue = JobQueue(open_board())
        self._hand_over = send_to_celery or Supervisor(self._queue, job_slots()).take
        self._holding = threading.BoundedSemaphore(_MOST_HELD)

    def head_start(self, job: Job) -> tuple[str, bool]:
        """Start a job before the browser asks for it, if the server has room, and wait a moment for its end.

        Returns the `ticket` by which the browser takes the job over, and whether it has already succeeded.
        """
        tickets, visitor = self._queue.tickets(), visitor_id()
        if len(tickets) >= job_slots() or any(ticket["visitor"] == visitor for ticket in tickets.values()):
            return "", False
        key = secrets.token_hex(16)
        self._start(key, job, is_claimed=False)
        return key, "value" in (self._outcome_within(key, _HEAD_START_SECONDS) or {})

    def build_cache_key(self, fn: Any, args: list[Any], *others: Any, **named: Any) -> str:
        ticket = str(_job_in(args).get("ticket", ""))
        return ticket if ticket and self._queue.claim(ticket) else secrets.token_hex(16)

    def make_job_fn(self, fn: Any, progress: Any, key: str | None = None) -> Any:
        return fn

    def call_job_fn(self, key: str, job_fn: Any, args: list[Any], context: Any) -> str:
        if key != _job_in(args).get("ticket"):
            self._start(key, _job_in(args), is_claimed=True)
        return key

    def _start(self, key: str, job: Job, is_claimed: bool) -> None:
        task = TASKS.get(str(job.get("task")))
        if not self._queue.join(key, job, visitor_id(), is_claimed):
            self._queue.finish(key, error="The server's queue is full; try again in a minute.", retry=True)
        elif task is None:
            self._queue.finish(key, error="This page is out of date; reload it.", retry=False)
        elif task.edits and not may_edit():
            self._queue.finish(key, error=GUESTS_CANNOT_EDIT, retry=False)
        else:
            self._hand_over(key, job)

    def _outcome_within(self, key: str, seconds: float) -> dict[str, Any] | None:
        if not self._holding.acquire(blocking=False):
            return None
        try:
            deadline = time.monotonic() + seconds
            while not (ended := self._queue.outcome_of(key)) and time.monotonic() < deadline:
                time.sleep(_SECONDS_BETWEEN_LOOKS)
            return ended
        finally:
            self._holding.release()

    def get_progress(self, key: str) -> list[dict[str, Any]] | None:
        if report := self._queue.board.get(f"{key}:progress"):
            return [report]
        waiting = waiting_order(self._queue.tickets())
        if key not in waiting:
            return None
        stage = f"Waiting in the queue, number {waiting.index(key) + 1} of {len(waiting)}"
        return [{"key": self._queue.board.get(f"{key}:job").get("key"), "stage": stage}]

    def get_result(self, key: str, job: str) -> Any:
        if ended := self._queue.outcome_of(key):
            return ended
        ticket, now = self._queue.tickets().get(key), self._queue.board.now()
        if ticket is None:
            return self._queue.finish(key, error=DIED, retry=True)
        if ticket["supervised"] is None and now - ticket["joined"] > time_limit_seconds():
            return self._queue.finish(key, error="No worker took the job; are any running?", retry=True)
        if now - ticket["asked"] > _SECONDS_BETWEEN_STAMPS:
            self._queue.stamp([key], "asked")
        return (ticket["running"] and self._outcome_within(key, _HOLD_SECONDS)) or self.UNDEFINED

    def job_running(self, job: str) -> bool:
        # Otherwise Dash ends the callback with no word; get_result gives every job an outcome.
        return True

    def terminate_job(self, job: str) -> None:
        if job in self._queue.tickets():
            self._queue.finish(job, error="Cancelled.", retry=True)

    def get_updated_props(self, key: str) -> dict[str, Any]:
        return {}


def _job_in(args: list[Any]) -> Job:
    return args[0] if isinstance(args[0], dict) else {}
