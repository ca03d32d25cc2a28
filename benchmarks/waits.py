"""The waits around the analyses: a command's start, and two background jobs.

python -m benchmarks.waits [CHECKOUT…] sets other checkouts, such as the last release's, beside this one.
"""

import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from benchmarks.browser import User, chromium
from benchmarks.live_server import PROJECT, live_server
from benchmarks.markdown import heading, row
from benchmarks.pages import TIME_A_CHANGE

_COMMANDS = ("--help", "info gcmt", "recurrence gcmt --mc 5.5", "tail gcmt --threshold 7")
_JOBS = {
    "A small job": "/stationarity?view=level&min-mag=7.5",
    "The Molchan diagram of our model on `gcmt`": "/forecast?view=diagram",
}
_RUNS = 5


def command_seconds(project: Path, arguments: str) -> float:
    def once() -> float:
        started = time.perf_counter()
        subprocess.run(
            [sys.executable, "-m", "app", *arguments.split()], cwd=project, capture_output=True, check=True
        )
        return time.perf_counter() - started

    return min(once() for _ in range(_RUNS))


def job_seconds(project: Path, url: str) -> float:
    with (
        tempfile.TemporaryDirectory() as home,
        live_server(Path(home), project=project) as server,
        chromium() as browser,
    ):
        user = User(browser, server.url)
        user.open(url)
        runs = [user.driver.execute_async_script(TIME_A_CHANGE, f"0.0{run + 1}") for run in range(_RUNS)]
    return float(median(milliseconds for milliseconds, _ in runs) / 1e3)


def main(projects: list[Path]) -> None:
    print(heading(["Wait, s", *(project.name for project in projects)]))
    for arguments in _COMMANDS:
        print(
            row([f"`quakelens {arguments}`", *(f"{command_seconds(one, arguments):.2f}" for one in projects)])
        )
    for name, url in _JOBS.items():
        print(row([f"{name}, from click to figure", *(f"{job_seconds(one, url):.2f}" for one in projects)]))


if __name__ == "__main__":
    main([PROJECT, *map(Path, sys.argv[1:])])
