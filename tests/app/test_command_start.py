"""The command and the first page load only what they need."""

import subprocess
import sys

from benchmarks.live_server import PROJECT

_RUN = """
import contextlib, sys
from app.cli import main
with contextlib.suppress(SystemExit):
    main(sys.argv[1:])
print(*sys.modules, file=sys.stderr)
"""


def run(*arguments):
    done = subprocess.run(
        [sys.executable, "-c", _RUN, *arguments], cwd=PROJECT, capture_output=True, text=True
    )
    return done.stdout, set(done.stderr.split())


def test_help_lists_every_command_and_loads_no_library():
    printed, loaded = run("--help")
    assert {"serve", "export", "recurrence", "tail"} <= set(printed.split())
    assert not loaded & {"numpy", "pandas", "numba", "pydantic", "analytics"}


def test_an_analysis_loads_its_own_subject_alone():
    printed, loaded = run("recurrence", "gcmt", "--mc", "5.5")
    assert "b " in printed
    assert "analytics.recurrence" in loaded
    assert not loaded & {"analytics.tail", "analytics.forecast", "dash", "plotly", "flask"}


def test_a_catalogs_summary_loads_no_analysis_and_no_compiler():
    printed, loaded = run("info", "gcmt")
    assert "48,429" in printed
    assert not loaded & {"analytics.aftershocks", "analytics.acoustic", "numba"}


def test_the_first_page_needs_no_kernel_no_other_page_and_none_of_scipy():
    script = """
import sys
from app.dashboard import create_dashboard
from app.pages import view_request
from app.view.address import Address
create_dashboard()
request = view_request(Address("/"))
assert not request.view.analysis.has_kernels
[chart.figure() for chart in request.charts(request.result())]
print(*sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", script], cwd=PROJECT, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert not {"scipy.special", "scipy.optimize", "numba", "analytics.tail", "analytics.forecast"} & set(
        done.stdout.split()
    )
