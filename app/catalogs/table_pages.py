"""Sorts, filters and pages a table on the server, as ag-grid's requests ask."""

import json
import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from analytics.catalog import Catalog
from analytics.core import DAY_US, SECOND_US, BoolArray, Instant, IntArray
from analytics.core.times import iso_time

MOST_ROWS = 500
_MOST_DETAILS = 60
_LONGEST_CELL = 400
_TITLES = {"duration_s": "Duration, s"}
_COMPARISONS: dict[str, Callable[[Any, Any], Any]] = {
    "equals": operator.eq,
    "notEqual": operator.ne,
    "lessThan": operator.lt,
    "lessThanOrEqual": operator.le,
    "greaterThan": operator.gt,
    "greaterThanOrEqual": operator.ge,
}
_TEXT_TESTS: dict[str, Callable[[Any, str], Any]] = {
    "contains": lambda texts, text: texts.contains(text, regex=False),
    "notContains": lambda texts, text: ~texts.contains(text, regex=False),
    "startsWith": lambda texts, text: texts.startswith(text),
    "endsWith": lambda texts, text: texts.endswith(text),
}


@dataclass(frozen=True)
class GridColumn:
    """A `date` column holds microseconds."""

    title: str
    kind: Literal["date", "number", "text"]
    values: pd.Series

    def texts(self, rows: IntArray) -> list[str]:
        return ["" if pd.isna(value) else self._text(value) for value in self.values.take(rows)]

    def _text(self, value: Any) -> str:
        if self.kind == "date":
            return iso_time(value).replace("T", " ").removesuffix("Z")
        if self.kind == "text" or not isinstance(value, float):
            return str(value)[:_LONGEST_CELL]
        is_exact = self._decimals is not None and math.isclose(round(value, self._decimals), value)
        return format(value, f"z.{self._decimals}f" if is_exact else "z.7g")

    @cached_property
    def _decimals(self) -> int | None:
        """As many decimals as nearly all of the column was written with, so that its points line up."""
        sample = self.values.iloc[:: len(self.values) // 5_000 + 1].dropna().to_numpy(float)
        decimals = (
            n for n in range(7) if np.isclose(sample.round(n), sample, 1e-12, 0).sum() >= 0.98 * sample.size
        )
        return next(decimals, None) if np.all(np.abs(sample) < 1e12) else None

    def passes(self, rule: Mapping[str, Any]) -> BoolArray:
        if "conditions" in rule:
            combine = np.logical_or if rule["operator"] == "OR" else np.logical_and
            return np.asarray(combine.reduce([self.passes(part) for part in rule["conditions"][:4]]))
        test, values = rule["type"], self.values
        if self.kind == "text":
            values, low, high = values.astype("str").fillna("").str.lower(), rule.get("filter"), None
        if test in ("blank", "notBlank"):
            passed = (values == "" if self.kind == "text" else values.isna()) == (test == "blank")
        elif self.kind == "text":
            text = str(low).lower()
            passed = (
                _TEXT_TESTS[test](values.str, text)
                if test in _TEXT_TESTS
                else _COMPARISONS[test](values, text)
            )
        else:
            low, high = rule.get("filter"), rule.get("filterTo")
            if self.kind == "date":
                values, low, high = values // DAY_US, _day(rule["dateFrom"]), _day(rule.get("dateTo"))
            passed = values.between(low, high) if test == "inRange" else _COMPARISONS[test](values, low)
            passed &= values.notna()
        return np.asarray(passed.fillna(False), dtype=bool)

    def sort_key(self, rows: IntArray) -> pa.Array:
        values = self.values.take(rows)
        return pa.array(values.astype("str").str.lower() if self.kind == "text" else values, from_pandas=True)


def _day(text: str | None) -> int | None:
    return Instant.parse(text[:10]).microseconds // DAY_US if text else None


@dataclass(frozen=True)
class PagedTable:
    """In the grid, a column's name is its position."""

    columns: Sequence[GridColumn]
    _last_order: dict[str, IntArray] = field(default_factory=dict)

    def page(self, request: Mapping[str, Any]) -> dict[str, Any]:
        order = self._order(request.get("filterModel") or {}, request.get("sortModel") or [])
        start = max(0, int(request["startRow"]))
        rows = order[start : min(int(request["endRow"]), start + MOST_ROWS)]
        cells = zip(*(column.texts(rows) for column in self.columns), strict=True)
        return {
            "rowData": [{str(n): text for n, text in enumerate(row)} for row in cells],
            "rowCount": order.size,
        }

    def _order(self, filters: Mapping[str, Any], sorts: Sequence[Mapping[str, str]]) -> IntArray:
        """Remembered, because turning a page changes neither. Blanks come last either way."""
        key = json.dumps([filters, sorts])
        if (rows := self._last_order.get(key)) is not None:
            return rows
        keep = np.ones(len(self.columns[0].values), dtype=bool)
        for name, rule in filters.items():
            keep &= self.columns[int(name)].passes(rule)
        rows = np.flatnonzero(keep)
        if sorts:
            keys = pa.table(
                {sort["colId"]: self.columns[int(sort["colId"])].sort_key(rows) for sort in sorts}
            )
            ways = [
                (sort["colId"], "descending" if sort["sort"] == "desc" else "ascending") for sort in sorts
            ]
            rows = rows[pc.sort_indices(keys, sort_keys=ways).to_numpy()]
        self._last_order.clear()
        self._last_order[key] = rows
        return rows


def events_table(events: Catalog) -> PagedTable:
    if events.relative_time:
        columns = [GridColumn("Time, s", "number", pd.Series(events.time_us / SECOND_US))]
    else:
        columns = [GridColumn("Time, UTC", "date", pd.Series(events.time_us, copy=False))]
    quantities = {
        "Latitude": events.latitude,
        "Longitude": events.longitude,
        "Depth, km": events.depth_km,
        events.scale.axis: events.magnitude,
    }
    for title, values in quantities.items():
        if not np.isnan(values).all():
            columns.append(GridColumn(title, "number", pd.Series(values, copy=False)))
    return PagedTable([*columns, *frame_table(events.details.iloc[:, :_MOST_DETAILS]).columns])


def frame_table(frame: pd.DataFrame) -> PagedTable:
    return PagedTable(
        [
            GridColumn(_title(str(name)), "number" if values.dtype.kind in "iuf" else "text", values)
            for name, values in frame.items()
        ]
    )


def _title(name: str) -> str:
    """Our own names are written out; a file's stay as they are, since mb is not Mb."""
    ours = "event_type event_id magnitude_type place amplitude energy file sample line reason text"
    return name.replace("_", " ").capitalize() if name in ours.split() else _TITLES.get(name, name)
