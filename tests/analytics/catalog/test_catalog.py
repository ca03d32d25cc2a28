import numpy as np
import pandas as pd
import pytest

from analytics.catalog import Catalog
from analytics.catalog.bundled import global_cmt
from analytics.core import DAY_US, QuakelensError


def test_rows_are_sorted_with_their_details():
    catalog = Catalog.from_columns([30, 10, 20], magnitude=[3, 1, 2], details={"place": ["c", "a", "b"]})
    assert catalog.time_us.tolist() == [10, 20, 30]
    assert catalog.magnitude.tolist() == [1, 2, 3]
    assert catalog.take(catalog.magnitude > 1).details["place"].tolist() == ["b", "c"]


def test_simultaneous_events_come_out_alike_in_any_row_order():
    random = np.random.default_rng(0)
    columns = pd.DataFrame(random.integers(0, 3, (60, 3)), columns=["time", "latitude", "magnitude"])
    frames = [Catalog.from_columns(**columns.sample(frac=1, random_state=seed)).to_frame() for seed in (1, 2)]
    pd.testing.assert_frame_equal(*frames)


def test_intervals_span_leap_days():
    catalog = Catalog.from_columns(["2020-02-28", "2020-03-01", "2021-02-28", "2021-03-01"])
    assert (np.diff(catalog.time_us) / DAY_US).tolist() == [2, 364, 1]


def test_historical_years_sort_and_print():
    catalog = Catalog.from_columns(["2020-01-01", "1356-10-18T21:00", "1700-01-27"])
    assert [catalog.time_text(time, "day") for time in catalog.time_us] == [
        "1356-10-18",
        "1700-01-27",
        "2020-01-01",
    ]


def test_longitudes_from_0_to_360_are_the_same_places():
    catalog = Catalog.from_columns([0, 1, 2], longitude=[359.9, 180.5, 12.345678901234], latitude=[0, 0, 0])
    assert catalog.longitude.tolist() == [-0.1, -179.5, 12.345678901234]


def test_zero_and_negative_magnitudes_are_values():
    catalog = Catalog.from_columns(range(5), magnitude=[2.0, np.nan, np.inf, 0.0, -0.4])
    sized, notes = catalog.having("magnitude")
    assert sized.magnitude.tolist() == [2.0, 0.0, -0.4]
    assert notes == ("2 events without a magnitude were left out.",)
    with pytest.raises(QuakelensError, match="needs depths"):
        catalog.having("depth")


@pytest.mark.parametrize(
    ("time", "columns", "complaint"),
    [
        ([0], {"latitude": [95]}, "latitude must lie"),
        ([0, 1], {"magnitude": [5]}, "magnitude has 1 values for 2 times"),
        ([0.5], {}, "fractional"),
        (["yesterday"], {}, "time must hold"),
    ],
)
def test_bad_columns_are_refused_by_name(time, columns, complaint):
    with pytest.raises(QuakelensError, match=complaint):
        Catalog.from_columns(time, **columns)


def test_the_bundled_catalog_has_its_events_and_credit():
    catalog = global_cmt()
    assert len(catalog) == 48_429
    assert catalog.time_text(catalog.time_us[catalog.magnitude.argmax()], "day") == "2011-03-11"
    assert "Global CMT Project" in catalog.notes[0]


def test_the_bundled_catalog_equals_the_reference_file(reference_data):
    table = pd.read_csv(reference_data / "catalogs" / "gcmt_1976_2017.csv")
    table.columns = ["time", "latitude", "longitude", "depth_km", "magnitude"]
    pd.testing.assert_frame_equal(
        global_cmt().to_frame(), Catalog.from_columns(**table).to_frame(), rtol=0, atol=1e-9
    )
