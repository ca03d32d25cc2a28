"""The model of completeness, against catalogs whose truth is known."""

from dataclasses import replace

import numpy as np
import pytest

import quakelens as ql
from analytics.catalog.blind_time import BlindLaw, BlindTimes, Shocks
from analytics.catalog.completeness import CompletenessTable
from analytics.catalog.geometry import distance_km, unit_vectors
from analytics.catalog.magnitudes import ENERGY_CLASS
from analytics.core import DAY_US, YEAR_US, Instant
from analytics.stats.b_value import tinti_mulargia
from analytics.stats.completeness import (
    complete_part,
    completeness_of,
    incompleteness_warnings,
    table_warnings,
)
from benchmarks.simulated_catalogs import FAULTS, etas_catalog

KOERI_TABLE = "5.5@1915,5.0@1925,4.5@1965,4.0@1976"


def b_of(catalog):
    part, excess = complete_part(catalog)
    return tinti_mulargia(excess, 0, part.completeness.step)


@pytest.mark.parametrize("fault", FAULTS)
def test_b_above_the_model_is_unbiased_and_keeps_enough_events(fault):
    fits = [b_of(etas_catalog(seed, fault)) for seed in range(12)]
    assert np.mean([fit.b for fit in fits]) == pytest.approx(1, abs=0.02)
    assert np.median([fit.n for fit in fits]) > 1_200


def test_a_sound_catalog_keeps_every_event_even_if_b_changes():
    for catalog in (etas_catalog(1), etas_catalog(2, later_b=1.25)):
        model = completeness_of(catalog)
        assert (model.mcs.tolist(), model.blind) == ([3.0], None)
        assert incompleteness_warnings(catalog) == ()


def test_the_steps_of_a_network_are_found_at_their_dates():
    whole = etas_catalog(3, events=20_000)
    changes = [Instant.parse(year).microseconds for year in ("2006", "2013")]
    catalog = whole[whole.magnitude >= np.array([3.75, 3.35, 0])[np.searchsorted(changes, whole.time_us)]]
    model = completeness_of(catalog)
    assert model.mcs.tolist() == [3.8, 3.4, 3.0]
    assert model.edges_us[1:-1] == pytest.approx(changes, abs=0.3 * YEAR_US)
    assert "Events are missing" in incompleteness_warnings(catalog, 3.0)[0]
    assert incompleteness_warnings(catalog, 3.8) == ()


@pytest.mark.parametrize(
    ("stretch", "shift", "scale"), [(1.8, 4, "class"), (20, -20, "magnitude"), (1, -10, "magnitude")]
)
def test_classes_decibels_and_laboratory_sizes_give_the_same_slope(stretch, shift, scale):
    events = etas_catalog(4, "all three", step=0)
    sizes = stretch * events.magnitude + shift
    microseconds = (events.time_us - events.time_us[0]) // 1_000_000
    other = ql.Catalog.from_columns(microseconds, magnitude=sizes, scale=scale, relative_time=True)
    assert (other.scale == ENERGY_CLASS) == (scale == "class")
    assert b_of(other).b * stretch == pytest.approx(1, abs=0.07)
    assert len(completeness_of(other).periods) > 1


@pytest.mark.parametrize("events", [1, 2, 5, 44, 60, 61, 130])
def test_a_small_catalog_keeps_a_useful_part(events):
    for seed in range(5):
        catalog = etas_catalog(seed, "gradual detection", events=1_000)[:events]
        assert len(complete_part(catalog)[0]) >= min(events / 2, 10)


def test_a_stray_zero_or_a_range_of_magnitudes_does_not_move_the_model():
    catalog = etas_catalog(5, "gradual detection")
    sizes = np.where(np.arange(len(catalog)) % 500 == 0, 0, catalog.magnitude)
    assert completeness_of(replace(catalog, magnitude=sizes)).lowest == pytest.approx(
        completeness_of(catalog).lowest, abs=0.11
    )
    for bounds in ({"max_mag": 4.2}, {"decluster": "gardner-knopoff"}):
        assert completeness_of(ql.select(catalog, **bounds)).periods == completeness_of(catalog).periods
    assert completeness_of(ql.select(catalog, min_mag=4.45)).lowest == 4.5


def test_the_blind_level_is_the_highest_over_earlier_shocks_within_reach():
    catalog = etas_catalog(6, events=1_500)
    large = catalog[catalog.magnitude >= 4.5]
    shocks = Shocks.at(large.time_us, large.magnitude, large.magnitude, large.longitude, large.latitude)
    level = BlindTimes(BlindLaw(1, 3.0, 0.75, DAY_US), shocks, 3.0).level(
        catalog.time_us, unit_vectors(catalog.longitude, catalog.latitude)
    )
    slow = np.full(len(catalog), 3.0)
    for time, size, lon, lat in zip(
        large.time_us, large.magnitude, large.longitude, large.latitude, strict=True
    ):
        reach = max(100, 4 * 10 ** (0.5 * size - 1.8))
        near = (catalog.time_us > time) & (
            distance_km(catalog.longitude, catalog.latitude, lon, lat) <= reach
        )
        own = size - 3.0 - 0.75 * np.log10((catalog.time_us[near] - time) / DAY_US)
        slow[near] = np.maximum(slow[near], np.minimum(own, size))
    assert np.count_nonzero(slow > 3) > 100
    assert np.maximum(level, 3) == pytest.approx(slow)


@pytest.mark.parametrize("text", ["auto", "3", "5.5@1915,4@1976-06-01,blind", "-6.5@42.5s"])
def test_a_table_is_written_as_it_is_read(text):
    assert str(CompletenessTable.parse(text)) == text


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("5,4@1976", "needs its start"),
        ("5@1976,4@1976", "two periods start"),
        ("blind", "write auto"),
        ("x@1976", "Mc@start"),
        ("4@42s", "starts at a date"),
        ("9@1976", "None of these events"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(text, cause):
    with pytest.raises(ql.QuakelensError, match=cause):
        ql.select(etas_catalog(0, events=300), complete=text)


def test_the_table_follows_a_selection_of_a_selection():
    first = ql.select(etas_catalog(0), complete="4@2002,3.5@2010")
    assert first.period_us[0] == Instant.parse("2002").microseconds
    assert first.magnitude[first.time_us < Instant.parse("2010").microseconds].min() == 4
    assert str(ql.select(first, start="2005", min_mag=3.7).completeness.table) == "4@2005,3.7@2010"


def test_a_period_longer_than_the_record_is_a_warning_and_is_not_counted():
    events = ql.select(ql.read_catalog("gcmt"), start="1900", min_mag=7)
    assert "starts on 1976-01-01" in ql.summary(events).warnings[0]
    assert np.ptp(completeness_of(events).edges_us) / YEAR_US == pytest.approx(41.5, abs=0.1)
    assert ql.summary(ql.select(ql.read_catalog("gcmt"), start="1976", min_mag=8.5)).warnings == []


def test_the_koeri_table_keeps_the_reference_count_and_fails_its_check(reference_data):
    catalog = ql.read_catalog(reference_data / "catalogs/koeri_1915_2021_m3.5.csv")
    events = ql.select(catalog, end="2021", complete=KOERI_TABLE)
    assert len(events) == 5_631
    assert "from 1965 has 742 events at or above 4.5, where 38" in table_warnings(events, 0.955127)[0]


def test_a_true_table_passes_its_check():
    failures = [
        table_warnings(ql.select(etas_catalog(seed), complete="4@2000,3.5@2006,3@2013"), 1.0)
        for seed in range(20)
    ]
    assert sum(map(bool, failures)) <= 1


@pytest.mark.parametrize("end", ["2010-05-05", "2010-07-13", None])
@pytest.mark.parametrize("km", [60, 100])
def test_el_mayor_has_an_ordinary_b_however_it_is_selected(reference_data, end, km):
    catalog = ql.read_catalog(reference_data / "catalogs/scedc_2010.catalog")
    assert 0.92 < b_of(ql.select(catalog, start="2010-04-04", end=end, circle=[-115.29, 32.29, km])).b < 1.10
