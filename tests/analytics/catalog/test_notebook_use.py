import copy
import pickle
import sys

import numpy as np
import pandas as pd
import pytest

from analytics import QuakelensError, analyse, read_catalog
from analytics.catalog import Catalog
from analytics.core import Caveat, kernel
from analytics.formats.writing import write_catalog

ARRAYS = ("time_us", "latitude", "longitude", "depth_km", "magnitude")
TIMES = ["1500-01-02T03:04:05.000006", "2020-02-01", "2020-03-01", "2021-01-01T12:00"]


def four(**changes):
    columns = {
        "time": TIMES,
        "latitude": [10.5, np.nan, -30.25, 41.0],
        "longitude": [120.5, np.nan, -70.25, 29.0],
        "depth_km": [10.0, np.nan, 33.0, -1.0],
        "magnitude": [4.0, 5.5, np.nan, 6.1],
        "details": {"event_id": list("abcd"), "place": ["<b>x</b>", "y", "z", "w"]},
        "name": "<i>four</i>",
    }
    return Catalog.from_columns(**columns | changes)


def assert_same(found, expected):
    for name in ARRAYS:
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name))
    assert (found.scale, found.relative_time) == (expected.scale, expected.relative_time)


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"scale": "class", "magnitude": [8, 9, 11, 14], "synthetic": True},
        {"time": [0, 1_250_001, 2_000_000_000, 2_000_000_001], "relative_time": True},
        {"depth_km": [-1, -2, -1, -0.5]},
    ],
)
def test_a_frame_gives_its_catalog_back(changes):
    catalog = four(**changes)
    back = Catalog.from_frame(catalog.to_frame())
    assert_same(back, catalog)
    pd.testing.assert_frame_equal(back.details, catalog.details)
    assert (back.name, back.synthetic) == (catalog.name, catalog.synthetic)


def test_a_frame_is_read_as_its_file_is(tmp_path):
    frame = pd.DataFrame(
        {
            "Date": ["13/04/2020", "02/05/2020"],
            "Time": ["10:00:01", "11:30:00"],
            "Lat": [41.5, 42.5],
            "Long": ["29,5", "30,5"],
            "Depth (m)": [1500, 2500],
            "ML": [3.1, 2.2],
            "Mw": [3.3, 2.5],
            "remark": [[1], "mixed"],
        }
    )
    frame.to_csv(tmp_path / "a.csv", index=False)
    found = Catalog.from_frame(frame, magnitude_column="ML")
    assert_same(found, read_catalog(tmp_path / "a.csv", magnitude_column="ML"))
    assert (found.depth_km.tolist(), found.magnitude.tolist()) == ([1.5, 2.5], [3.1, 2.2])


def test_times_may_be_the_index():
    index = pd.DatetimeIndex(["2020-01-01 09:00", "2020-01-02 09:00"], tz="Asia/Tokyo")
    catalog = Catalog.from_frame(pd.DataFrame({"mag": [3.0, 4.0]}, index=index))
    assert [catalog.time_text(time) for time in catalog.time_us] == [
        "2020-01-01 00:00:00",
        "2020-01-02 00:00:00",
    ]


@pytest.mark.parametrize(
    ("frame", "cause"),
    [(pd.DataFrame(), "no rows"), (pd.DataFrame({"mag": [3.0]}), "No column of times"), ([1], "not list")],
)
def test_an_unusable_frame_is_refused_with_its_cause(frame, cause):
    with pytest.raises(QuakelensError, match=cause):
        Catalog.from_frame(frame)


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_obspy_gives_the_catalog_back():
    pytest.importorskip("obspy")
    catalog = four()
    events = catalog.to_obspy()
    assert events[0].preferred_origin().depth == 10_000
    assert str(events[3].preferred_origin().time) == "2021-01-01T12:00:00.000000Z"
    back = Catalog.from_obspy(events)
    assert_same(back, catalog)
    assert back.details["event_id"].tolist() == list("abcd")


def test_a_missing_obspy_is_named(monkeypatch):
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(QuakelensError, match="pip install obspy"):
        four().to_obspy()


@pytest.mark.parametrize(
    ("which", "ids"),
    [
        (slice(1, 3), "bc"),
        (-1, "d"),
        ([3, 0, 0], "ad"),
        ([], ""),
        ([True, False, False, True], "ad"),
        (pd.Series([True, None, False, True], dtype="boolean"), "ad"),
        (four().to_frame().sort_values("magnitude", ascending=False).magnitude > 5, "bd"),
    ],
)
def test_events_are_picked_in_time_order(which, ids):
    assert "".join(four()[which].details["event_id"]) == ids


@pytest.mark.parametrize(
    ("which", "cause"),
    [
        ([True], "1 values for 4"),
        (4, "no position 4"),
        ("magnitude", "to_frame"),
        (slice(None, None, -1), "backwards"),
        (slice("2020", "2021"), "by time"),
        ([0.5], "a mask"),
    ],
)
def test_a_wrong_pick_is_explained(which, cause):
    with pytest.raises(QuakelensError, match=cause):
        four()[which]


def test_arrays_are_read_only_and_the_callers_are_not():
    own = np.array([4.0, 5.0, 6.0, 7.0])
    catalog = four(magnitude=own)
    for one in (catalog, catalog[[0, 1]], pickle.loads(pickle.dumps(catalog)), copy.deepcopy(catalog)):
        assert not any(getattr(one, name).flags.writeable for name in ARRAYS)
    own += 1
    with pytest.raises(ValueError, match="read-only"):
        read_catalog("gcmt").magnitude += 0.2


@kernel
def first_of_each(one, other):
    return one[0] + other[0]


def test_a_kernel_is_compiled_once_for_read_only_and_writable_arrays():
    fixed, free = four().magnitude, np.ones(2)
    assert [first_of_each(*pair) for pair in ((fixed, free), (free, free), (fixed, fixed))] == [5, 2, 8]
    assert len(first_of_each.dispatcher.signatures) == 1


def test_html_is_short_and_escaped():
    assert "<i>" not in (html := four()._repr_html_()) and "<b>x" not in html and "4 events" in html
    assert len(read_catalog("gcmt")._repr_html_()) < 3000


def test_the_suffix_tells_the_format(tmp_path):
    write_catalog(four(), tmp_path / "a.Parquet")
    assert (tmp_path / "a.Parquet").read_bytes().startswith(b"PAR1")
    with pytest.raises(QuakelensError, match="does not tell the format"):
        write_catalog(four(), tmp_path / "a.doc")


@pytest.mark.parametrize(("scale", "unit"), [(1, "seconds"), (10**3, "milliseconds"), (10**9, "nanoseconds")])
def test_integer_times_in_another_unit_are_warned_of(scale, unit):
    seconds = np.array([400_000_000, 1_600_000_000])
    with pytest.warns(UserWarning, match=f"look like {unit}"):
        catalog = Catalog.from_columns(seconds * scale)
    assert isinstance(catalog.notes[0], Caveat)
    assert not Catalog.from_columns(seconds * 10**6).notes
    assert not Catalog.from_columns(seconds * scale, relative_time=True).notes


def test_results_that_hold_arrays_compare_by_value():
    one, same, other = (
        analyse("tail", read_catalog("gcmt"), threshold=m, resamples=100) for m in (7, 7, 7.2)
    )
    assert one == same and one != other and one != "text"
