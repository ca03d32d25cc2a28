from datetime import datetime, timedelta

import numpy as np
import pytest

from analytics.core import QuakelensError
from analytics.formats.reading import UnclearFileError
from tests.analytics.formats.samples import events, note


def table(*times, header="time"):
    return f"{header};lat;lon;mag\n" + "".join(f"{time};41.5;73.5;3.1\n" for time in times)


def times(reading):
    return [event[0].removesuffix("Z").removesuffix(".000") for event in events(reading)]


@pytest.mark.parametrize(
    "written",
    [
        "2020-04-25T17:06:41",
        "2020-04-25 17:06:41 UTC",
        "2020-04-25T20:06:41+03:00",
        "2020-04-25T11:36:41-0530",
        "2020-04-25 12:06:41-05",
        "2020-04-25 20:06:41 UTC+3",
        "2020-04-26 02:06:41 JST",
        "2020-04-25T17:06:40.9999999Z",
        "2020/4/25 17:6:41",
        "2020.04.25 17.06.41",
        "2020-04-25_17-06-41",
        "2020 04 25 17 06 41",
        "25.04.2020 17:06:41,000",
        "25.04.20 17:06:41",
        "25/04/2020, 17:06:41",
        "4/25/2020 5:06:41 PM",
        "4/25/20 5:06:41 p. m.",
        "25-Apr-2020 17:06:41",
        "25APR2020:17:06:41",
        "April 25th, 2020 at 5:06:41 pm",
        "Sat, 25 Apr 2020 17:06:41 GMT",
        "Sat Apr 25 17:06:41 UTC 2020",
        "25 апреля 2020 г. 17:06:41",
        "25 Nisan 2020 17:06:41",
        "25 de abril de 2020 17:06:41",
        "25. April 2020 17:06:41",
        "2020年4月25日 17時06分41秒",
        "17:06:41 25/04/2020",
        "20200425170641",
        "20200425T170641Z",
        "20200425 170641.0",
        "2020-116T17:06:41",
        "'2020-04-25 17:06:41",
        "1587834401",
        "1587834401000",
        "1587834401000000000",
        "43946.71297453704",
        "737906.7129745371",
    ],
)
def test_ways_to_write_a_time(read, written):
    assert times(read(table(written))) == ["2020-04-25T17:06:41"]


def test_random_times_equal_the_standard_library(read):
    rng = np.random.default_rng(1)
    moments = sorted(
        datetime(1000, 1, 1) + timedelta(microseconds=int(count))
        for count in rng.integers(0, 33 * 10**15, 500)
    )
    for pattern in ("%Y-%m-%dT%H:%M:%S.%f", "%d/%m/%Y %H:%M:%S,%f", "%b %d %Y %I:%M:%S.%f %p"):
        catalog = read(table(*(moment.strftime(pattern) for moment in moments))).catalog
        assert catalog.time_us.astype("datetime64[us]").tolist() == moments


def test_decimal_years_follow_the_calendar(read):
    assert times(read(table(2020.5, 2021.5))) == ["2020-07-02T00:00:00", "2021-07-02T12:00:00"]
    assert times(read(table(2020.5, header="year"))) == ["2020-07-02T00:00:00"]


def test_the_whole_column_decides_the_date_order(read):
    reading = read(table(*["03/04/2020"] * 1000, "25/04/2020"))
    assert times(reading)[0] == "2020-04-03T00:00:00"
    assert reading.chosen["date-order"] == "dmy"
    assert times(read(table("03/04/2020", "04/25/2020")))[0] == "2020-03-04T00:00:00"


@pytest.mark.parametrize(
    "dates", [("03/04/2020", "05/06/2020"), ("25/04/2020", "04/25/2020"), ("25/04/20", "03/04/20")]
)
def test_an_unclear_date_order_is_asked_for(read, dates):
    with pytest.raises(UnclearFileError, match=r"line 2.*--date-order") as raised:
        read(table(*dates))
    assert raised.value.option == "date-order"
    assert raised.value.preview.rows[0][0] == dates[0]


def test_the_date_order_can_be_given_or_named(read):
    dates = ("03/04/2020", "05/06/2020")
    assert times(read(table(*dates), date_order="mdy"))[0] == "2020-03-04T00:00:00"
    assert times(read(table(*dates, header="Date (dd/mm/yyyy)")))[0] == "2020-04-03T00:00:00"
    assert times(read(table("89/10/18", "90/01/02")))[0] == "1989-10-18T00:00:00"
    assert times(read(table("891018", "900102", header="date")))[0] == "1989-10-18T00:00:00"


def test_sixty_seconds_and_twenty_four_hours_are_carried(read):
    reading = read(table("2020-01-01 05:59:60.0", "2020-12-31 24:00:00"))
    assert times(reading) == ["2020-01-01T06:00:00", "2021-01-01T00:00:00"]
    note(reading, "carried", "2 events")


@pytest.mark.parametrize(
    "content",
    [
        "year,month,day,mag\n1356,10,18,6.6\n1700,,,9\n2020,3,1,5\n",
        "year,month,day,mag\n1356,10,18,6.6\n1700,0,0,9\n2020,3,1,5\n",
        "date,mag\n1356-10-18,6.6\n1700,9\n2020-03-01,5\n",
        "date,mag\n1356-10-18,6.6\n1700-00-00,9\n2020-03-01,5\n",
    ],
)
def test_old_years_and_missing_parts(read, content):
    reading = read(content)
    assert times(reading) == ["1356-10-18T00:00:00", "1700-01-01T00:00:00", "2020-03-01T00:00:00"]
    note(reading, "month or day is missing", "line 3")


@pytest.mark.parametrize("bad", ["soon", "", "2021-02-29 10:00", "2020-13-01 10:00", "2020-01-01 25:00:00"])
def test_an_unreadable_time_is_set_aside(read, bad):
    reading = read(table("2020-01-01 10:00", bad, "2020-01-03 10:00"))
    assert len(reading.catalog) == 2
    assert reading.set_aside[["line", "text"]].to_numpy().tolist() == [[3, f"{bad};41.5;73.5;3.1"]]
    note(reading, "1 row was set aside")


@pytest.mark.parametrize(
    ("header", "clocks", "expected"),
    [
        ("time", ("5", "170641"), ("00:00:05", "17:06:41")),
        ("hrmn", ("5", "1706"), ("00:05:00", "17:06:00")),
        ("time", ("0.25", "0.712974537"), ("06:00:00", "17:06:41")),
        ("hour", ("5", "17"), ("05:00:00", "17:00:00")),
        ("time", ("1899-12-30 05:00:00", "1899-12-30 17:06:41"), ("05:00:00", "17:06:41")),
        ("time", ("", "5:06 PM"), ("00:00:00", "17:06:00")),
        ("", ("05:00:00", "17:06:41"), ("05:00:00", "17:06:41")),
    ],
)
def test_clock_columns(read, header, clocks, expected):
    reading = read(table(*(f"2020-04-25;{clock}" for clock in clocks), header=f"date;{header}"))
    assert times(reading) == [f"2020-04-25T{clock}" for clock in expected]


def test_times_cut_by_a_spreadsheet_are_refused(read):
    with pytest.raises(QuakelensError, match="spreadsheet"):
        read(table("2020-04-25;06:41.2", "2020-04-26;16:01.0", header="date;time"))


def test_time_zones(read):
    assert times(read(table("2020-01-01 02:00"), utc_offset=5.5)) == ["2019-12-31T20:30:00"]
    assert times(read(table("2020-01-01 02:00", header="Time (UTC-3)"))) == ["2020-01-01T05:00:00"]
    note(read(table("2020-01-01 02:00", header="Local time")), "local times", "--utc-offset")
    note(read(table("2020-01-01T02:00Z"), utc_offset=3), "not applied")
    with pytest.raises(UnclearFileError, match="CST"):
        read(table("2020-01-01 02:00 CST"))


@pytest.mark.parametrize(
    "content",
    [
        "0.5\n12.25\n100\n",
        "0,5\n12,25\n100\n",
        "seconds\n0.5\n12.25\n100\n",
        "Onset of each hit\n0.5\n12.25\n100\n",
        "# run 7\nt, ms\n500\n12250\n100000\n",
        "00:00:00.5\n00:00:12.25\n00:01:40\n",
        "Time [µs];Amplitude\n500000;40\n12250000;50\n100000000;60\n",
    ],
)
def test_times_alone(read, content):
    catalog = read(content).catalog
    assert catalog.relative_time
    assert list(catalog.time_us) == [500_000, 12_250_000, 100_000_000]
    with pytest.raises(QuakelensError, match="needs magnitudes"):
        catalog.having("magnitude")


def test_plain_numbers_beside_epicentres_need_their_unit(read):
    with pytest.raises(UnclearFileError, match="--time-unit"):
        read(table(0.5, 12))
    assert list(read(table(0.5, 12), time_unit="d").catalog.time_us // 3_600_000_000) == [12, 288]
