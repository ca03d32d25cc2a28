"""Runs each comparison in a process of its own and prints one table: python -m benchmarks [WORD…]."""

import gc
import importlib
import multiprocessing
import pkgutil
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any

import psutil

from benchmarks import cases
from benchmarks.comparison import Comparison
from benchmarks.markdown import heading, rounded, row

_HEADINGS = ("Task", "Peer", "Ours", "Peer's", "Ratio", "Target", "Our MB", "Peer's MB", "Agree", "Met")


def comparisons() -> list[tuple[str, Comparison]]:
    names = [found.name for found in pkgutil.iter_modules(cases.__path__)]
    modules = {name: importlib.import_module(f"{cases.__name__}.{name}") for name in names}
    return [(name, comparison) for name, module in modules.items() for comparison in module.COMPARISONS]


def measure(work: Callable[[], Any]) -> tuple[Any, float, float]:
    """The answer, the best time in seconds, and the peak growth of resident memory in MB.

    The first run loads compiled code and is watched for memory. It is timed only if it is the one long run.
    """
    gc.collect()
    process, done = psutil.Process(), threading.Event()
    sizes = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.002):
            sizes.append(process.memory_info().rss)

    watcher = threading.Thread(target=watch)
    watcher.start()
    started = time.perf_counter()
    try:
        answer = work()
    finally:
        done.set()
    times = [time.perf_counter() - started]
    watcher.join()
    sizes.append(process.memory_info().rss)
    while times[0] < 20 and len(times) < 8 and sum(times[1:]) < 2:
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return answer, min(times), (max(sizes) - sizes[0]) / 2**20


def run_row(number: int) -> tuple[str, ...]:
    comparison = comparisons()[number][1]
    race = comparison.prepare()
    our_answer, our_seconds, our_megabytes = measure(race.ours)
    peer_answer, peer_seconds, peer_megabytes = measure(race.peer)
    peer_seconds /= race.peer_share
    ratio, agree = peer_seconds / our_seconds, race.agree(our_answer, peer_answer)
    met = (
        agree
        and ratio >= (comparison.target or 0)
        and our_megabytes <= (comparison.most_megabytes or float("inf"))
    )
    return (
        comparison.task,
        comparison.peer + (" (extrapolated from a sample)" if race.peer_share < 1 else ""),
        f"{rounded(our_seconds)} s",
        f"{rounded(peer_seconds)} s",
        f"{rounded(ratio)}×",
        f"{rounded(comparison.target)}×" if comparison.target else "",
        f"{our_megabytes:.0f}",
        f"{peer_megabytes:.0f}",
        "yes" if agree else "NO",
        "yes" if met else "NO",
    )


def main(words: list[str]) -> int:
    print(heading(_HEADINGS))
    all_agree = True
    for number, (module, comparison) in enumerate(comparisons()):
        if all(word.lower() in f"{module} {comparison.task} {comparison.peer}".lower() for word in words):
            with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
                cells = pool.submit(run_row, number).result()
            print(row(cells), flush=True)
            all_agree &= cells[-2] == "yes"
    return 0 if all_agree else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
