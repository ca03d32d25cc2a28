"""Times every view in Chromium, from a control's change to the redrawn figure.

python -m benchmarks.pages [WORD…] measures the views whose names hold all the words.
"""

import os
import sys
import tempfile
import tracemalloc
from pathlib import Path
from statistics import median
from typing import NamedTuple

from analytics.catalog.synthetic import synthetic_catalog
from app.pages import every_view, view_request
from app.store.catalogs import add_catalog
from app.view.address import Address
from benchmarks.browser import IS_SETTLED, User, chromium
from benchmarks.live_server import live_server
from benchmarks.markdown import heading, rounded, row

SIZES = (50_000, 100_000, 1_000_000)
# A new bound on the selection, so that nothing comes from a cache.
TIME_A_CHANGE = f"""
    const [depth, done] = arguments;
    const isSettled = () => {{ {IS_SETTLED} }};
    const frame = () => new Promise(requestAnimationFrame);
    performance.clearResourceTimings();
    performance.setResourceTimingBufferSize(5000);
    const started = performance.now();
    quakelens.update({{ "min-depth": depth }});
    (async () => {{
        while (quakelens.address.query["min-depth"] !== depth) await frame();
        for (let calm = 0; calm < 2; calm = isSettled() ? calm + 1 : 0) await frame();
        const answers = performance.getEntriesByType("resource")
            .filter((entry) => entry.name.includes("_dash-update"));
        done([performance.now() - started, Math.max(...answers.map((answer) => answer.decodedBodySize))]);
    }})();
"""


class Measurement(NamedTuple):
    seconds: float
    is_job: bool
    sent_megabytes: float
    peak_megabytes: float


def measure(user: User, address: Address) -> Measurement:
    """The peak is that of the analysis and its figures, run once more in this process."""
    request = view_request(address)
    events, is_job = request.events, request.is_slow()
    tracemalloc.start()
    result = request.view.analysis(events, request.settings)
    for chart in request.view.charts(result, request.options):
        chart.figure()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    user.open(address.url)
    depths = ["0.01"] if len(events) > 500_000 and is_job else ["0.01", "0.02", "0.03"]
    # Views of one analysis would otherwise find each other's results.
    runs = [user.driver.execute_async_script(TIME_A_CHANGE, f"{d}{hash(address.url) % 997}") for d in depths]
    if not user.finding:
        raise RuntimeError(f"{address.url}: {user.text('#view-body')}")
    times, sizes = zip(*runs, strict=True)
    return Measurement(median(times) / 1e3, is_job, max(sizes) / 2**20, peak / 2**20)


def main(words: list[str], home: Path) -> None:
    os.environ.update(QUAKELENS_HOME=str(home), QUAKELENS_WARM_UP="0")
    ids = [add_catalog(synthetic_catalog(size, aftershock_share=0.2)) for size in SIZES]
    warming = add_catalog(synthetic_catalog(5_000, aftershock_share=0.2))
    every = every_view()
    # The first view of each analysis stands for the others.
    views = [
        next(one for one in every if one[1].analysis is analysis)
        for analysis in dict.fromkeys(view.analysis for _, view in every)
    ]
    growth = ("Time growth", "Memory growth", "Peak MB", "Sent MB")
    print(heading(["View", *(f"{size:,}" for size in SIZES), *growth]))
    with live_server(home) as server, chromium() as browser:
        user = User(browser, server.url)
        user.driver.set_script_timeout(600)
        for page, view in views:
            name = f"{page.title}: {view.title}"
            if not all(word.lower() in name.lower() for word in words):
                continue
            view_request(Address(page.path, {"catalog": warming, "view": view.slug})).result()
            found = [measure(user, Address(page.path, {"catalog": one, "view": view.slug})) for one in ids]
            large, largest = found[-2:]
            cells = [
                *(f"{one.seconds:.2f}{' job' if one.is_job else ''}" for one in found),
                f"{largest.seconds / large.seconds:.1f}×",
                f"{largest.peak_megabytes / large.peak_megabytes:.1f}×",
                rounded(round(largest.peak_megabytes)),
                f"{max(one.sent_megabytes for one in found):.2f}",
            ]
            print(row([name, *cells]), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        main(sys.argv[1:], Path(folder))
