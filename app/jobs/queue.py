"""The queue of all waiting and running jobs, shared by every worker.

A job lives as long as it has a ticket. A ticket lapses when the browser stops asking after the job, or
when the supervisor that took it stops reporting.
"""

from collections import Counter
from collections.abc import Callable, Collection
from typing import Any, TypedDict

from app import config
from app.jobs.board import Board
from app.jobs.tasks import Job, outcome

LONGEST_QUEUE = 500
MOST_FOR_ONE_VISITOR = 200
SILENT_SUPERVISOR_SECONDS = 12
UNCLAIMED_SECONDS = 3


class Ticket(TypedDict):
    visitor: str
    joined: float
    asked: float
    supervised: float | None
    running: bool


Tickets = dict[str, Ticket]


class JobQueue:
    def __init__(self, board: Board) -> None:
        self.board = board
        self._abandoned_seconds = config.number("ABANDONED_SECONDS", 30)

    def tickets(self) -> Tickets:
        return self._live(self.board.get("queue"), self.board.now())

    def join(self, key: str, job: Job, visitor: str, is_claimed: bool = True) -> bool:
        """Whether there was room. A job that no browser has asked for yet lapses soon, unless claimed."""
        silence = 0 if is_claimed else max(0, self._abandoned_seconds - UNCLAIMED_SECONDS)

        def add(tickets: Tickets, now: float) -> None:
            own = sum(ticket["visitor"] == visitor for ticket in tickets.values())
            if len(tickets) < LONGEST_QUEUE and own < MOST_FOR_ONE_VISITOR:
                tickets[key] = Ticket(
                    visitor=visitor, joined=now, asked=now - silence, supervised=None, running=False
                )

        self.board.set(f"{key}:job", job)
        return key in self._edit(add)

    def claim(self, key: str) -> bool:
        """Whether the job goes on, or has come to an end that running it again would not change."""
        if key in self.stamp([key], "asked"):
            return True
        return bool((ended := self.outcome_of(key)) and not ended.get("retry"))

    def outcome_of(self, key: str) -> dict[str, Any] | None:
        ended: dict[str, Any] | None = self.board.get(f"{key}:outcome")
        return ended

    def stamp(self, keys: Collection[str], field: str) -> Tickets:
        """Note that these jobs were `asked` after, or `supervised`, just now."""

        def note(tickets: Any, now: float) -> None:
            for key in tickets.keys() & keys:
                tickets[key][field] = now

        return self._edit(note)

    def admit(self, keys: Collection[str], slots: int | None) -> set[str]:
        """Mark as running those of these jobs whose turn it is, and return them."""
        if not _due(self.tickets(), slots) & set(keys):
            return set()

        def mark(tickets: Tickets, now: float) -> None:
            for key in _due(tickets, slots) & set(keys):
                tickets[key]["running"] = True

        return {key for key, ticket in self._edit(mark).items() if key in keys and ticket["running"]}

    def finish(self, key: str, **ending: Any) -> dict[str, Any]:
        """End a job and return its outcome. The first ending stands."""
        proposed = outcome(self.board.get(f"{key}:job") or {}, **ending)
        ended: dict[str, Any] = self.board.change(f"{key}:outcome", lambda earlier: earlier or proposed)
        self._edit(lambda tickets, now: tickets.pop(key, None))
        return ended

    def _edit(self, edit: Callable[[Tickets, float], object]) -> Tickets:
        def changed(stored: Tickets | None) -> Tickets:
            now = self.board.now()
            tickets = self._live(stored, now)
            edit(tickets, now)
            return tickets

        tickets: Tickets = self.board.change("queue", changed)
        return tickets

    def _live(self, tickets: Tickets | None, now: float) -> Tickets:
        return {
            key: ticket
            for key, ticket in (tickets or {}).items()
            if now - ticket["asked"] < self._abandoned_seconds
            and now - (ticket["supervised"] or now) < SILENT_SUPERVISOR_SECONDS
        }


def waiting_order(tickets: Tickets) -> list[str]:
    """Visitors take turns, so that one with many jobs does not hold up one with a single job."""
    earlier = Counter(ticket["visitor"] for ticket in tickets.values() if ticket["running"])
    turn = {}
    for key, ticket in tickets.items():
        if not ticket["running"]:
            turn[key] = earlier[ticket["visitor"]]
            earlier[ticket["visitor"]] += 1
    return sorted(turn, key=turn.__getitem__)


def _due(tickets: Tickets, slots: int | None) -> set[str]:
    """The waiting jobs that may start. One slot is always left to other visitors."""
    if slots is None:
        return set(waiting_order(tickets))
    running = Counter(ticket["visitor"] for ticket in tickets.values() if ticket["running"])
    due = set()
    for key in waiting_order(tickets):
        visitor = tickets[key]["visitor"]
        if running.total() < slots and running[visitor] < max(1, slots - 1):
            running[visitor] += 1
            due.add(key)
    return due
