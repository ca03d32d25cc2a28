import numpy as np
import pytest

from analytics import Catalog, select
from analytics.core import DAY_US


@pytest.fixture
def with_counts():
    """Builds a catalog that has these counts on the days from 1 January 1970."""

    def build(counts, **columns):
        catalog = Catalog.from_columns(np.repeat(np.arange(len(counts)), counts) * DAY_US + 1, **columns)
        return select(catalog, start="1970", end=str(np.datetime64("1970-01-01") + len(counts)))

    return build


@pytest.fixture
def with_intervals():
    """Builds a catalog that has these intervals, in days."""

    def build(days, **columns):
        gaps_us = np.rint(np.append(0, days) * DAY_US).astype(np.int64)
        return Catalog.from_columns(gaps_us.cumsum(), **columns)

    return build
