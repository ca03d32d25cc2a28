import numpy as np
import pytest

from analytics.catalog import Catalog
from app.catalogs.table_pages import MOST_ROWS, events_table

EVENTS = Catalog.from_columns(
    ["1356-10-18T22:00", "2020-01-01T00:00", "2020-01-01T23:59", "2020-01-02T00:00"],
    magnitude=[6.6, np.nan, -0.0, 2.25],
    details={"place": ["basel", "Zug (a.)", None, "Bern"]},
)
TIME, SIZE, PLACE = "012"


def shown(column, **request):
    page = events_table(EVENTS).page({"startRow": 0, "endRow": 100, **request})
    assert page["rowCount"] == len(page["rowData"])
    return [row[column] for row in page["rowData"]]


def test_cells_are_written_out():
    assert shown(TIME)[0] == "1356-10-18 22:00:00.000"
    assert shown(SIZE) == ["6.60", "", "0.00", "2.25"]


def test_sorting_ignores_case_and_puts_blanks_last():
    assert shown(SIZE, sortModel=[{"colId": SIZE, "sort": "desc"}]) == ["6.60", "2.25", "0.00", ""]
    assert shown(PLACE, sortModel=[{"colId": PLACE, "sort": "asc"}]) == ["basel", "Bern", "Zug (a.)", ""]


@pytest.mark.parametrize(
    ("column", "rule", "places"),
    [
        (SIZE, {"type": "greaterThan", "filter": 2.25}, ["basel"]),
        (SIZE, {"type": "notEqual", "filter": 0}, ["basel", "Bern"]),
        (SIZE, {"type": "inRange", "filter": 0, "filterTo": 2.25}, ["", "Bern"]),
        (SIZE, {"type": "blank"}, ["Zug (a.)"]),
        (PLACE, {"type": "contains", "filter": "(A."}, ["Zug (a.)"]),
        (PLACE, {"type": "notBlank"}, ["basel", "Zug (a.)", "Bern"]),
        (PLACE, {"type": "equals", "filter": "nowhere"}, []),
        (TIME, {"type": "equals", "dateFrom": "2020-01-01 00:00:00"}, ["Zug (a.)", ""]),
        (TIME, {"type": "lessThan", "dateFrom": "1900-01-01"}, ["basel"]),
        (
            PLACE,
            {"operator": "OR", "conditions": [{"type": "endsWith", "filter": "N"}, {"type": "blank"}]},
            ["", "Bern"],
        ),
    ],
)
def test_filters(column, rule, places):
    assert shown(PLACE, filterModel={column: rule}) == places


def test_a_page_is_never_long():
    table = events_table(Catalog.from_columns(np.arange(2_000) * 1_000, relative_time=True))
    page = table.page({"startRow": 1_000, "endRow": 10**9})
    assert (page["rowCount"], len(page["rowData"]), page["rowData"][0]) == (2_000, MOST_ROWS, {"0": "1.000"})
