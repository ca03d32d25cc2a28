"""Twenty simulated users on the Procfile's server, and the time of a restart.

python -m benchmarks.hosting [SECONDS]
"""

import os
import random
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

import numpy as np

from app.pages import every_view, view_request
from app.view.address import Address
from benchmarks.browser import User, chromium
from benchmarks.client import Client, address_of
from benchmarks.live_server import free_port, live_server
from benchmarks.markdown import heading, row

USERS = 20
_PASSWORD = "seminar"
_THINKING_SECONDS = (1, 5)
_JAPAN = "box=128,148,30,46"
VIEWS = {
    "Map": "/?view=epicentres",
    "Recurrence graph": "/recurrence?view=graph",
    "Stationarity": f"/stationarity?{_JAPAN}",
    "Distribution fit": "/distributions?view=counts",
    "Tail": "/tail?decluster=knopoff-kagan",
    "Forecast tests": f"/forecast?{_JAPAN}",
}


class Visit(NamedTuple):
    page: str
    url: str
    seconds: float
    answer: str


def browse(server_url: str, user: int, seconds: float) -> list[Visit]:
    """Every request has a selection of its own, so none is served from the cache."""
    choice = random.Random(user)
    time.sleep(0.1 * user)
    client, visits = Client(server_url, _PASSWORD), list[Visit]()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        page = choice.choice(list(VIEWS))
        url = f"{VIEWS[page]}&max-depth={40 + 10 * user}&start={np.datetime64('1976-02') + len(visits)}"
        started = time.monotonic()
        client.page_text(url)
        answer = client.finding(url)
        visits.append(Visit(page, url, time.monotonic() - started, answer))
        time.sleep(choice.uniform(*_THINKING_SECONDS))
    return visits


def true_finding(url: str) -> str:
    """Computed anew in this process, past every cache of results."""
    request = view_request(Address.from_json(address_of(url)))
    return request.view.finding(request.view.analysis(request.events, request.settings), request.options)


def load(home: Path, seconds: float) -> bool:
    with live_server(home, gunicorn=True, PASSWORD=_PASSWORD) as server, ThreadPoolExecutor(USERS) as users:
        for url in [*VIEWS.values()] * 2:
            Client(server.url, _PASSWORD).finding(url)
        visits = [v for own in users.map(lambda n: browse(server.url, n, seconds), range(USERS)) for v in own]
        failures = server.log.count("Traceback")
    wrong = [visit for visit in visits if visit.answer != true_finding(visit.url)]
    print(heading(["Page", "Views", "Median, s", "95%, s", "Longest, s", "Errors or wrong results"]))
    for page in VIEWS:
        times = [visit.seconds for visit in visits if visit.page == page]
        shown = (f"{value:.2f}" for value in np.percentile(times, [50, 95, 100]))
        print(row([page, len(times), *shown, sum(visit.page == page for visit in wrong)]))
    for visit in wrong:
        print(visit, file=sys.stderr)
    return not wrong and not failures


def restart(home: Path) -> None:
    stages = ("Server answers", "Page with its finding", "Figure drawn", "All compiled")
    print(heading(["Start", *(f"{stage}, s" for stage in stages)]))
    analyses = {view.analysis.name for _, view in every_view() if view.analysis.has_kernels}
    # A browser's cache is by port. It stores scripts on one visit, and their compiled code on the next.
    usual, other = free_port(), free_port()
    starts = {
        "First start, nothing compiled": [usual],
        "Restart, a browser's first visit": [other],
        "Restart, its second visit": [usual],
        "Restart, a later visit": [usual] * 5,
    }
    os.environ["NUMBA_CACHE_DIR"] = str(home / "kernels")

    def start(port: int) -> list[float]:
        started = time.monotonic()
        with live_server(home, port=port, WARM_UP="1") as server:
            times = [time.monotonic()]
            user = User(browser, server.url)
            user.open("/", settle=False)
            for selector in ("#finding", ".ql-markers"):
                user.find(selector)
                times.append(time.monotonic())
            user.driver.get("about:blank")
            user.until(lambda: len(list(home.glob("kernels/compiled-*/*"))) == len(analyses), 600)
            times.append(time.monotonic())
        return [moment - started for moment in times]

    with chromium() as browser:
        for kind, ports in starts.items():
            print(row([kind, *(f"{seconds:.1f}" for seconds in np.median(list(map(start, ports)), axis=0))]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["QUAKELENS_HOME"] = folder
        is_right = load(Path(folder), float(sys.argv[1]) if sys.argv[1:] else 120)
        print()
        restart(Path(folder) / "restart")
    sys.exit(0 if is_right else 1)
