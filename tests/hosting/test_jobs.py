"""However a job ends, the user gets a message, and nothing stored is lost."""

from contextlib import suppress

import psutil
import pytest

from app.jobs.supervisor import ABANDONED, DIED
from app.jobs.tasks import TASKS
from app.shell.site import all_pages
from benchmarks.client import Client
from benchmarks.live_server import live_server

QUICK_VIEW = "/recurrence?mc=5.8"


def job_processes(server):
    """The children of the server's fork servers."""
    found = []
    for process in psutil.Process(server.process.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            if all("forkserver" in " ".join(one.cmdline()) for one in (process, process.parent())):
                found.append(process)
    return found


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with live_server(tmp_path_factory.mktemp("jobs"), gunicorn=True, JOBS="1") as running:
        yield running


@pytest.fixture
def start_long_job(until, long_view):
    def start(server):
        client = Client(server.url)
        job = client.start_analysis(long_view)
        until(lambda: "fraction" in client.poll(job)[0])
        # Others may be waiting for a job.
        before = {process: process.cpu_times().user for process in job_processes(server)}
        [process] = until(lambda: [one for one, used in before.items() if one.cpu_times().user > used + 0.1])
        return client, job, process

    return start


@pytest.mark.slow
def test_a_job_waits_visibly_and_starts_when_the_one_before_is_cancelled(server, start_long_job, until):
    first, long_job, process = start_long_job(server)
    second = Client(server.url)
    quick_job = second.start_analysis(QUICK_VIEW)
    assert second.poll(quick_job)[0]["stage"] == "Waiting in the queue, number 1 of 1"
    first.cancel(long_job)
    assert first.wait(long_job)["error"] == "Cancelled."
    assert "Mc = 5.8" in second.wait(quick_job)["value"]
    until(lambda: has_ended(process))


def test_bad_settings_and_unknown_tasks_end_with_their_cause(server):
    client = Client(server.url)
    assert "shuffles" in client.wait(client.start_analysis("/stationarity?shuffles=99999999"))["error"]
    assert "out of date" in client.wait(client.start({"task": "gone", "key": "k"}))["error"]


@pytest.mark.slow
def test_jobs_share_a_process_and_survive_its_loss_between_them(home, until):
    with live_server(home) as server:
        client = Client(server.url)

        def processes_after(mc):
            assert f"{mc}" in client.wait(client.start_analysis(f"/recurrence?mc={mc}"))["value"]
            return job_processes(server)

        [process] = processes_after(5.7)
        assert processes_after(5.8) == [process]
        process.kill()
        until(lambda: not process.is_running())
        assert processes_after(5.9) != [process]


def test_the_browser_takes_over_the_job_that_its_request_started(server, long_view, until):
    client = Client(server.url)
    body, job = until(lambda: (drawn := client.draw(long_view))[1].get("ticket") and drawn)
    assert body is None, "the last result stays on the page"
    handles = client.start(job)
    # With one slot, a second job would have to wait for the first.
    assert "fraction" in until(lambda: client.poll(handles)[0])
    assert job["ticket"] in handles["cacheKey"]
    assert not client.draw(long_view)[1]["ticket"]
    client.cancel(handles)
    assert client.wait(handles)["error"] == "Cancelled."


def test_a_killed_job_leaves_a_message(server, start_long_job):
    client, job, process = start_long_job(server)
    process.kill()
    assert client.wait(job)["error"] == DIED


def test_a_killed_worker_leaves_a_message_and_no_orphan(server, start_long_job, until):
    client, job, process = start_long_job(server)
    worker = process.parent().parent()
    worker.kill()
    until(lambda: has_ended(process))
    client.session.close()
    assert client.wait(job)["error"] == DIED
    assert "Mc = 5.8" in client.wait(client.start_analysis(QUICK_VIEW))["value"]


@pytest.mark.slow
def test_a_killed_server_comes_back_with_its_catalogs_and_views(home, start_long_job):
    events = "time,magnitude\n" + "".join(f"2020-01-{day:02},{3 + day % 7 / 10}\n" for day in range(1, 29))
    with live_server(home) as server:
        client = Client(server.url)
        query = client.send("POST", "/upload/catalog?name=own.csv", data=events).json()["address"]["query"]
        link = f"/recurrence?catalog={query['catalog']}&mc=3"
        finding = client.finding(link)
        view = {"name": "Kept", "path": "/recurrence", "query": {"catalog": query["catalog"]}}
        client.send("POST", "/saved/views", json=view).raise_for_status()
        client, job, _ = start_long_job(server)
    with live_server(home, port=int(server.url.rsplit(":", 1)[1])):
        client.session.close()
        assert client.wait(job)["error"] == DIED
        assert "28 events" in finding
        assert client.finding(link) == finding
        assert "Kept" in client.page_text("/views")


@pytest.mark.slow
def test_the_time_limit_and_abandonment_end_a_job(home, start_long_job, until):
    with live_server(home, JOB_SECONDS="6", ABANDONED_SECONDS="3") as server:
        client, job, process = start_long_job(server)
        assert "limit of 6 s" in client.wait(job)["error"]
        until(lambda: has_ended(process))

        client, job, process = start_long_job(server)
        until(lambda: has_ended(process))
        assert client.wait(job)["error"] in (ABANDONED, DIED)


def test_guests_may_compute_but_not_run_a_task_that_stores(home):
    with live_server(home, PASSWORD="secret", GUESTS="1") as server:
        guest = Client(server.url)
        assert "Mc = 5.8" in guest.wait(guest.start_analysis(QUICK_VIEW))["value"]
        all_pages()
        editing = [task.name for task in TASKS.values() if task.edits]
        assert editing
        for name in editing:
            assert "Guests" in guest.wait(guest.start({"task": name, "arguments": {}, "key": "k"}))["error"]
