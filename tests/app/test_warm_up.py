import pytest

from app import warm_up
from app.pages import analysis_pages, every_view
from app.store import compiled

ONE, OTHER, THIRD = 101, 102, 103


@pytest.fixture(autouse=True)
def first_start(monkeypatch, tmp_path):
    monkeypatch.setenv("QUAKELENS_WARM_UP", "1")
    monkeypatch.setenv("QUAKELENS_THREADS", "2")
    monkeypatch.setattr(compiled, "kernel_cache_folder", lambda: tmp_path)
    monkeypatch.setattr(warm_up.psutil, "pid_exists", lambda process: True)


def names_on(path):
    return [view.analysis.name for view in analysis_pages()[path].views]


def test_the_page_that_someone_waits_on_is_compiled_first():
    compiled.ask_for_page("/tail")
    assert warm_up.claim_next((), ONE).name == names_on("/tail")[0]


def test_compilers_take_different_pages_and_are_no_more_than_the_cores():
    compiled.ask_for_page("/tail")
    warm_up.claim_next((), ONE)
    assert warm_up.claim_next((), OTHER).name not in names_on("/tail")
    assert warm_up.claim_next((), THIRD) is None


def test_between_them_they_compile_every_analysis_once():
    order, working = [], {ONE: None, OTHER: None}
    while working:
        for process, analysis in list(working.items()):
            if analysis:
                compiled.mark_compiled(analysis.name)
                order.append(analysis.name)
            if not (analysis := warm_up.claim_next((), process)):
                del working[process]
            else:
                working[process] = analysis
    every = {name for path in analysis_pages() for name in names_on(path)}
    assert sorted(order) == sorted(every - {"epicentres"})


def test_every_analysis_takes_the_light_settings():
    for _, view in every_view():
        assert isinstance(warm_up.light_settings(view.analysis), view.analysis.settings)
