import pytest

from app.jobs import line as lines
from app.jobs.board import DiskBoard
from app.jobs.line import Line, waiting_order


class StoppedClock(DiskBoard):
    seconds = 1_000.0

    def now(self):
        return self.seconds


@pytest.fixture
def line():
    return Line(StoppedClock())


def join(line, *keys):
    """A key's first letter is its visitor."""
    return [line.join(key, {"task": "analysis", "key": key}, key[0]) for key in keys]


def test_visitors_take_turns(line):
    join(line, "a1", "a2", "a3", "b1", "b2", "c1")
    assert waiting_order(line.tickets()) == ["a1", "b1", "c1", "a2", "b2", "a3"]


def test_one_visitor_never_holds_every_slot(line):
    join(line, "a1", "a2", "a3")
    assert line.admit(["a1", "a2", "a3"], slots=3) == {"a1", "a2"}
    join(line, "b1", "c1")
    assert line.admit(["a3", "b1", "c1"], slots=3) == {"b1"}
    line.finish("a1", value=1)
    assert line.admit(["a3", "c1"], slots=3) == {"c1"}


def test_a_visitor_with_too_many_jobs_is_refused_and_others_are_not(line, monkeypatch):
    monkeypatch.setattr(lines, "MOST_FOR_ONE_VISITOR", 2)
    assert join(line, "a1", "a2", "a3", "b1") == [True, True, False, True]


def test_tickets_lapse_without_a_browser_or_a_supervisor(line):
    join(line, "asked", "forgotten", "orphaned")
    line.stamp(["orphaned"], "supervised")
    line.board.seconds += 20
    line.stamp(["asked", "orphaned"], "asked")
    assert list(line.tickets()) == ["asked", "forgotten"]
    line.board.seconds += 20
    assert list(line.tickets()) == ["asked"]


def test_the_first_ending_stands(line):
    join(line, "a1")
    line.finish("a1", value=42)
    assert line.finish("a1", error="Cancelled.") == {"task": "analysis", "key": "a1", "value": 42}
