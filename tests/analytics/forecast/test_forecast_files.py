import gzip

import numpy as np
import pytest

from analytics import analyse, select
from analytics.catalog import Catalog
from analytics.core import Instant, QuakelensError
from analytics.forecast.files import read_forecast, table
from analytics.forecast.molchan.day_map import day_map

BOX_HEADER = "start,end,west,east,south,north,min_mag,max_mag\n"


@pytest.fixture
def written(tmp_path):
    def write(content):
        path = tmp_path / "forecast"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


def csep(rates, masks=(1, 1, 1, 1), west=0):
    rows = zip(range(west, west + 4), rates, masks, strict=True)
    return "".join(f"{x}\t{x + 1}\t0 1 0 30 5.0 5.1 {rate} {mask}\n" for x, rate, mask in rows)


def catalog(*targets, reference=(0.5, 1.5, 2.5, 3.5)):
    """Targets as (time, longitude, magnitude), after small events at the reference's longitudes."""
    times, longitudes, magnitudes = zip(*[("2000-01-01", x, 3) for x in reference], *targets, strict=True)
    events = Catalog.from_columns(
        times, longitude=longitudes, latitude=[0.5] * len(times), magnitude=magnitudes
    )
    return select(events, end="2011")


@pytest.mark.parametrize("measure", ["area", "roulette"])
@pytest.mark.parametrize(
    ("rates", "skill"), [((4, 3, 2, 1), 0.125), ((1, 1, 1, 1), 0.5), ((1, 1, 2, 2), 0.75)]
)
def test_tied_values_enter_together(written, measure, rates, skill):
    result = analyse(
        "forecast", catalog(("2010-06-01", 3.5, 5)), forecast=written(csep(rates)), measure=measure
    )
    assert (result.targets, result.curves[0].area_skill) == (1, pytest.approx(skill))


def test_one_event_and_no_reference_can_be_scored_by_area(written):
    alone = Catalog.from_columns(["2010-06-01"], longitude=[3.0], latitude=[0.0], magnitude=[5.0])
    path = written(csep((4, 3, 2, 1)))
    assert analyse("forecast", alone, forecast=path, measure="area").curves[0].area_skill == pytest.approx(
        0.125
    )
    with pytest.raises(QuakelensError, match="needs reference events"):
        analyse("forecast", alone, forecast=path)


def test_roulette_weighs_cells_by_the_reference_before_the_test(written):
    events = catalog(("2009-01-01", 3.5, 3), ("2010-06-01", 1.5, 5), reference=(0.5, 0.5, 0.5, 1.5))
    path = written(csep((4, 3, 2, 1)))

    def skill(**settings):
        return analyse("forecast", events, forecast=path, **settings).curves[0].area_skill

    assert skill(test_start="2005") == pytest.approx(1 - 3.5 / 4)
    assert skill(test_start="2010") == pytest.approx(1 - 3.5 / 5)
    assert skill(test_start="2005", reference_decluster="gardner-knopoff") == pytest.approx(1 - 1.5 / 2)
    assert skill(test_start="2010", reference_start="2001") == 1


def test_masked_cells_are_outside_and_their_targets_are_counted(written):
    path = written(gzip.compress(b"# A comment\r\n\r\n" + csep((4, 3, 2, 1), (0, 1, 1, 1)).encode()))
    events = catalog(("2010-06-01", 0.5, 5), ("2010-06-02", 3.5, 5), ("2010-06-03", 40, 5))
    result = analyse("forecast", events, forecast=path)
    assert (result.targets, result.outside, result.reference_events) == (1, 2, 3)
    assert result.curves[0].area_skill == pytest.approx(1 / 6)


def test_rates_are_summed_over_the_targets_magnitudes_across_blocks(written, monkeypatch):
    monkeypatch.setattr(table, "_BLOCK_BYTES", 400)
    bins = [(5 + k / 10, 5.1 + k / 10) for k in range(20)]
    rows = (f"{x} {x + 1} 0 1 0 30 {low:.1f} {high:.1f} 0.1\n" for x in (179, -180) for low, high in bins)
    content = read_forecast(written("".join(rows)))
    assert (content.grid.west, content.grid.columns) == (179, 2)
    assert content.rates_from(5)[0] == content.rates_from(5)[1] == pytest.approx(2)
    assert content.rates_from(6.5) == pytest.approx([0.5, 0.5])
    assert content.rates_from(8) == pytest.approx([0.1, 0.1])


ARCHIVE = [
    ("2010-06-01", 0.5, 8, 8),
    ("2010-06-01", 1.5, 4, 1),
    ("2010-06-02", 0.5, 6, 8),
    ("2010-06-02", 1.5, 2, 1),
    ("2010-06-04", 0.5, 7, 8),
]


@pytest.mark.parametrize("third", ["P", "p/P"])
@pytest.mark.parametrize("separator", [",", ";", "\t", " "])
def test_an_archive_is_read_day_by_day(written, separator, third):
    rows = [("date", "Longitude", "lat", "p", third)]
    rows += [(day, x, 0.5, p, long if third == "P" else p / long) for day, x, p, long in reversed(ARCHIVE)]
    text = "\n".join(separator.join(map(str, row)) for row in rows)
    path = written(text.replace(".", ",") if separator == ";" else text)
    events = catalog(("2010-06-01T23:59", 1.2, 5), ("2010-06-03", 1.2, 5))
    result = analyse("forecast", events, forecast=path, target_mag=5)
    (target,) = result.target_events
    assert (target.rate, target.ratio, result.outside) == (4, 4, 1)
    assert (target.mu, target.ratio_mu) == pytest.approx((4 / 6, 1 / 6))
    shown = day_map(result, Instant.parse("2010-06-02"), "ratio", 0.4)
    assert (shown.raster.values.tolist(), shown.is_alarm.tolist()) == ([[0.75, 2]], [[False, True]])
    assert (shown.is_hit.tolist(), shown.is_today.tolist()) == ([True], [False])
    with pytest.raises(QuakelensError, match="no map for 2010-06-03"):
        day_map(result, Instant.parse("2010-06-03"), "rate", 0.4)


def test_alarms_give_one_point_and_overlaps_count_once(written):
    path = written(BOX_HEADER + "2010-01-01,2010-01-07,0,1,0,1,5,6\n2010-01-04,2010-01-11,0,2,0,1,5,6\n")
    events = catalog(
        ("2010-01-02", 0.5, 5), ("2010-01-02", 1.6, 5.5), ("2010-01-10", 1.5, 6), ("2010-01-10", 0.5, 7)
    )
    result = analyse("forecast", events, forecast=path)
    (point,) = result.curves[0].alarms
    mu = (10 + 7) / 40
    assert (result.targets, point.hits, point.mu) == (3, 2, pytest.approx(mu))
    assert point.significance == pytest.approx(3 * mu**2 * (1 - mu) + mu**3)
    assert result.curves[0].nu == pytest.approx([1, 1 / 3, 0])
    assert "catch 2 of 3 targets" in result.finding()
    assert len(day_map(result, Instant.parse("2010-01-08"), "rate", 0.01).declared) == 1


def test_an_alarm_counts_only_for_its_magnitudes_and_may_be_round_or_a_polygon(written):
    path = written(
        "start,end,lon,lat,radius_km,polygon,min_mag,max_mag\n"
        "2010,2011,0.5,0.5,30,,5,5.9\n"
        '2010,2011,,,,"1 0, 4 0, 4 1, 1 1",6,\n'
    )
    events = catalog(("2010-02-01", 0.5, 5.5), ("2010-06-01", 0.5, 6.5), ("2010-09-01", 3, 8))
    result = analyse("forecast", events, forecast=path)
    assert [target.rate for target in result.target_events] == [1, 0, 1]
    assert result.curves[0].alarms[0].mu == pytest.approx((1 / 4 + 3 / 4 + 3 / 4) / 3)
    assert result.curves_of("larger")[0].targets == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("# Only a comment\n", "is empty"),
        (b"\x89PNG\r\n", "a picture"),
        (b"PK\x03\x04", "a zip archive"),
        ("time,latitude,longitude,mag\n2010,1,1,5\n", "not a forecast file"),
        (gzip.compress(csep((4, 3, 2, 1)).encode())[:-12], "cut short"),
        (csep((4, -3, 2, 1)), "row 2 .* rate is '-3'"),
        (csep((4, 3, "nan", 1)), "row 3 .* rate is missing"),
        (csep((4, 3, "x", 1)), "row 3 .* rate is 'x'"),
        (csep((4, 3, "2 2", 1)), "more values"),
        (csep((1, 1, 1, 1), (0, 0, 0, 0)), "Every cell .* is masked"),
        (csep((1, 1, 1, 1)) + "4 6 0 1 0 30 5 5.1 1 1", "cells of one size"),
        (csep((1, 1, 1, 1)) + "4.4 5.4 0 1 0 30 5 5.1 1 1", "one regular grid"),
        ("120222 0 5.625 40.98 45.09 0 30 5.0 5.1 0.01\n", "a quadtree forecast"),
        ("quadkey,depth_min,depth_max,5.0,5.1\n0,0,70,1,1\n", "a quadtree forecast"),
        ("date,lon,lat,p\n", "no rows"),
        ("date,lon,lat,P\n2010-01-01,0,0,1\n", "no column p"),
        ("date,lon,lat,p\n2010-01-01,0,0,1,7\n", "more values"),
        ("date,lon,lat,p\n03/04/2010,0,0,1\n", "a day such as"),
        ("date,lon,lat,p\n,0,0,1\n", "date is missing"),
        ("date,lon,lat,p\n2010-01-01,0,95,1\n", "lat is '95'"),
        ("date,lon,lat,p\n2010-01-01,0,0,1\n", "add a column cell_size"),
        ("date,lon,lat,p,P\n2010-01-01,0,0,1,0\n", "P above 0"),
        ("date,lon,lat,p,cell_size\n2010-01-01,0,0,1,1\n2010-01-01,0,0,2,1\n", "twice"),
        (BOX_HEADER + "2011,2010,0,1,0,1,5,6", "row 1 .* not before the end"),
        (BOX_HEADER + "2010,2011,0,1,0,1,6,5", "lies above max_mag"),
        (BOX_HEADER + "2010,2011,0,1,0,,5,6", "north is missing"),
        ("start,end,min_mag\n2010,2011,5", "give its region"),
        (BOX_HEADER + "2010,2011,0,1,0,1,5,6\n" * 2_001, "more than 2,000 rows"),
        (gzip.compress(b"1" * 2**22), "a line of over a megabyte"),
    ],
    # Not the bytes: gzip stamps them with the time, and parallel workers must agree on the names.
    ids=lambda value: value[:24] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_gets_a_sentence(written, content, message):
    with pytest.raises(QuakelensError, match=message):
        read_forecast(written(content))


def test_a_file_that_unpacks_to_too_much_is_refused(written, monkeypatch):
    monkeypatch.setattr(table, "LARGEST_TEXT_BYTES", 2**20)
    with pytest.raises(QuakelensError, match="over 1 MB of text"):
        read_forecast(written(gzip.compress(b"\n" * 2**21)))


def test_a_sparse_archive_may_not_expand_without_bound(written):
    days = np.datetime64("2000-01-01") + np.arange(5_000)
    rows = (f"{day},{k % 100},{k // 100},1\n" for k, day in enumerate(days))
    with pytest.raises(QuakelensError, match="Split it by period"):
        read_forecast(written("date,lon,lat,p\n" + "".join(rows)))


def test_a_forecast_for_another_place_or_time_says_so(written):
    events = catalog(("2010-06-01", 3.5, 5))
    with pytest.raises(QuakelensError, match="inside the forecast's grid"):
        analyse("forecast", events, forecast=written(csep((4, 3, 2, 1), west=50)))
    with pytest.raises(QuakelensError, match="a catalog that covers it"):
        analyse("forecast", events, forecast=written(BOX_HEADER + "2020,2021,0,1,0,1,5,6"))


def test_the_italy_references(command, reference_data):
    found = command(
        *("forecast", reference_data / "catalogs/italy_iside_2005_2021.csv", "--target-mag", 4.95),
        *("--forecast", reference_data / "forecasts/HiRes_SSM_Italy.dat.gz", "--reference-mag", 2.5),
        *("--test-start", "2010", "--test-end", "2020"),
    )
    assert (found["targets"], found["reference_events"]) == (16, 2809)
    assert found["curves"][0]["area_skill"] == pytest.approx(0.3566, abs=5e-5)
    assert found["other_measure"][0]["area_skill"] == pytest.approx(0.8820, abs=5e-5)


def test_a_gridded_forecast_is_read_again_only_when_its_content_changes(tmp_path):
    path = tmp_path / "forecast.dat"
    path.write_text("0 1 0 1 0 30 5 6 0.5 1\n1 2 0 1 0 30 5 6 0.5 1\n")
    assert read_forecast(path) is read_forecast(path)
    path.write_text("0 1 0 1 0 30 5 6 0.5 1\n1 2 0 1 0 30 5 6 0.7 1\n")
    assert read_forecast(path).rate.tolist() == [0.5, 0.7]
