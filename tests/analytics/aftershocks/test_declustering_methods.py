import numpy as np
import pytest

from analytics import analyse, select
from analytics.aftershocks import declustering, declustering_methods
from analytics.aftershocks.poissonian import PoissonTest
from analytics.catalog import Catalog
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import DAY_US
from analytics.core.progress import Listener, listening
from analytics.formats import read_catalog
from analytics.formats.writing import write_catalog
from analytics.overview import epicentres, summary, timeline
from analytics.selection import Selection
from analytics.stats.declusterer import METHODS
from analytics.stats.declustering.windows import WINDOWS
from benchmarks.simulated_catalogs import etas_catalog

CLUSTERED = synthetic_catalog(3_000, aftershock_share=0.4)


def test_each_method_reports_what_the_selection_would_keep():
    result = declustering(Selection(decluster="uhrhammer").apply(CLUSTERED))
    assert (result.window, result.events) == ("uhrhammer", 3_000)
    for window, outcome in zip(METHODS, result.methods, strict=True):
        assert outcome.main_shocks == len(Selection(decluster=window).apply(CLUSTERED))
        assert outcome.main_shocks + outcome.foreshocks + outcome.aftershocks == 3_000
    assert result.windows[WINDOWS.index("knopoff-kagan")].foreshocks == 0
    largest = result.clusters[0]
    assert (
        len(Selection.parse(largest.selection).apply(CLUSTERED))
        >= 1 + largest.foreshocks + largest.aftershocks
    )


def test_chance_explains_what_is_removed_from_unclustered_events_only():
    steady, clustered = (declustering(catalog).shown for catalog in (synthetic_catalog(3_000), CLUSTERED))
    assert steady.removed_share == pytest.approx(steady.chance_removed_share, abs=0.03)
    assert clustered.removed_share > clustered.chance_removed_share + 0.1


def test_the_selections_parameters_reach_every_method():
    parameters = {"decluster_with": "rfact=40,threshold=-6"}
    result = analyse("declustering", select(CLUSTERED, **parameters), without_etas=True)
    assert [one.window for one in result.methods] == list(METHODS[:-1])
    for one in result.methods[3:]:
        usual = len(select(CLUSTERED, decluster=one.window))
        assert usual != one.main_shocks == len(select(CLUSTERED, decluster=one.window, **parameters))


def test_the_quick_methods_are_offered_before_etas():
    partial = []
    with listening(Listener(lambda fraction, stage: None, partial.append)):
        declustering(CLUSTERED)
    assert [len(one.methods) for one in partial] == [5]


def test_a_growing_network_fails_only_the_test_on_all_events():
    growing = etas_catalog(1, "improving network", 5_000, branching=0, has_main_shock=False)
    shown = analyse("declustering", growing, window="nearest-neighbour", without_etas=True).shown
    assert shown.steady_p < 1e-6
    assert shown.poisson_p > 0.05


def test_keeping_the_largest_of_each_cluster_lowers_b_and_keeping_the_first_does_not():
    result = declustering(etas_catalog(2, events=3_000))
    window, etas = result.methods[0], result.methods[-1]
    assert (result.b, etas.b) == pytest.approx((1, 1), abs=0.06)
    assert window.b < 0.9
    assert "below the" in result.finding()


def test_the_poisson_test_holds_its_level_and_names_the_fault():
    random, edges = np.random.default_rng(0), np.array([0, 10**9, 2 * 10**9])

    def tested(times):
        return PoissonTest.of(np.sort(times).astype(np.int64), edges)

    steady = [
        tested(np.append(random.uniform(0, 1e9, 60), random.uniform(1e9, 2e9, 300))) for _ in range(400)
    ]
    assert 0.02 < np.mean([one.p < 0.05 for one in steady]) < 0.07
    times = random.uniform(0, 2e9, 2_000)
    assert tested(np.append(times, times[:800] + 1)).faults[0] == "still clustered"
    assert tested(np.linspace(0, 2e9, 2_000)).verdict == "too regular"
    assert tested(2e9 * (times / 2e9) ** 1.4).verdict == "unsteady in rate"
    assert tested(times[:15]).verdict == "too few to tell"


def test_every_view_and_export_has_the_same_main_shocks(tmp_path):
    place = {"latitude": [0] * 4, "longitude": [0] * 4}
    catalog = Catalog.from_columns(np.array([400, 0, 20, 10]) * DAY_US, magnitude=[3, 4, 3, 5], **place)
    kept = Selection(decluster="gardner-knopoff").apply(catalog)
    for markers in (epicentres(kept).markers, timeline(kept).magnitudes.markers, declustering(kept).kept):
        assert sorted(markers.time_us / DAY_US) == [10, 400]
    assert summary(kept).events == 2
    write_catalog(kept, tmp_path / "kept.csv", "csv")
    assert (read_catalog(tmp_path / "kept.csv").time_us / DAY_US).tolist() == [10, 400]


def test_a_large_catalog_waits_for_etas_only_if_that_is_shown(monkeypatch):
    monkeypatch.setattr(declustering_methods, "_MOST_FOR_ETAS", 500)
    events = synthetic_catalog(600, aftershock_share=0.3)
    quick, asked = (
        analyse("declustering", events, shuffles=0, **flags) for flags in ({}, {"window": "etas"})
    )
    assert "etas" not in [one.window for one in quick.methods]
    assert any(note.startswith("ETAS is left out above 500 events") for note in quick.notes)
    assert asked.methods[-1].window == "etas"
