import pytest

from app.jobs import queue as queues
from app.jobs.board import DiskBoard
from app.jobs.queue import JobQueue, waiting_order


class StoppedClock(DiskBoard):
    seconds = 1_000.0

    def now(self):
        return self.seconds


@pytest.fixture
def queue():
    return JobQueue(StoppedClock())


def join(queue, *keys):
    """A key's first letter is its visitor."""
    return [queue.join(key, {"task": "analysis", "key": key}, key[0]) for key in keys]


def test_visitors_take_turns(queue):
    join(queue, "a1", "a2", "a3", "b1", "b2", "c1")
    assert waiting_order(queue.tickets()) == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_one_visitor_never_holds_every_slot(queue):
    join(queue, "a1", "a2", "a3")
    assert queue.admit(["a1", "a2", "a3"], slots=3) == {"a1", "a2"}
    join(queue, "b1", "c1")
    assert queue.admit(["a3", "b1", "c1"], slots=3) == {"b1"}
    queue.finish("a1", value=1)
    assert queue.admit(["a3", "c1"], slots=3) == {"c1"}


def test_a_visitor_with_too_many_jobs_is_refused_and_others_are_not(queue, monkeypatch):
    monkeypatch.setattr(queues, "MOST_FOR_ONE_VISITOR", 2)
    assert join(queue, "a1", "a2", "a3", "b1") == [True, True, False, True]


def test_tickets_lapse_without_a_browser_or_a_supervisor(queue):
    join(queue, "asked", "forgotten", "orphaned")
    queue.stamp(["orphaned"], "supervised")
    queue.board.seconds += 20
    queue.stamp(["asked", "orphaned"], "asked")
    assert list(queue.tickets()) == ["asked", "forgotten"]
    queue.board.seconds += 20
    assert list(queue.tickets()) == ["asked"]


def test_the_first_ending_stands(queue):
    join(queue, "a1")
    queue.finish("a1", value=42)
    assert queue.finish("a1", error="Cancelled.") == {"task": "analysis", "key": "a1", "value": 42}


def test_a_job_that_no_browser_claims_lapses_soon(queue):
    for key in ("claimed", "dropped"):
        queue.join(key, {"task": "analysis", "key": key}, "a", is_claimed=False)
    assert queue.claim("claimed")
    queue.board.seconds += queues.UNCLAIMED_SECONDS + 1
    assert list(queue.tickets()) == ["claimed"]
    assert not queue.claim("dropped")


def test_an_ended_job_is_claimed_only_if_running_it_again_would_not_help(queue):
    join(queue, "done", "refused", "killed")
    queue.finish("done", value=1)
    queue.finish("refused", error="Too few events.", retry=False)
    queue.finish("killed", error="Out of memory.", retry=True)
    assert [queue.claim(key) for key in ("done", "refused", "killed", "unknown")] == [
        True,
        True,
        False,
        False,
    ]
