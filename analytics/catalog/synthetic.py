"""Catalogs with a known truth, for tests, benchmarks and compiling the kernels."""

import numpy as np

from analytics.catalog.catalog import Catalog
from analytics.catalog.magnitudes import bin_centres, to_bins
from analytics.core import DAY_US, YEAR_US, Instant

_SOURCE_ZONES = 30


def synthetic_catalog(
    events: int,
    *,
    b: float = 1.0,
    mc: float = 3.0,
    step: float = 0.1,
    years: float = 20.0,
    aftershock_share: float = 0.0,
    seed: int = 0,
) -> Catalog:
    """Gutenberg–Richter magnitudes from 2000 on, in source zones within 130–146°E, 30–46°N.

    Times are Poisson, but for a share of events that follow others nearby by Omori's law.
    """
    random = np.random.default_rng(seed)
    magnitude = mc - step / 2 + random.exponential(1 / (b * np.log(10)), events)
    if step:
        magnitude = bin_centres(to_bins(magnitude, step), step)
    span_us = years * YEAR_US
    time_us = random.uniform(0, span_us, events)
    zones = random.uniform((132, 32), (144, 44), (_SOURCE_ZONES, 2))
    place = zones[random.integers(_SOURCE_ZONES, size=events)] + random.normal(0, 0.5, (events, 2))
    if aftershocks := min(int(events * aftershock_share), events - 1):
        productivity = 10 ** (0.8 * magnitude[aftershocks:])
        parent = aftershocks + random.choice(
            productivity.size, aftershocks, p=productivity / productivity.sum()
        )
        delay_us = 0.01 * DAY_US * random.pareto(0.2, aftershocks)
        time_us[:aftershocks] = (time_us[parent] + delay_us) % span_us
        place[:aftershocks] = place[parent] + random.normal(0, 0.05, (aftershocks, 2))
    return Catalog.from_columns(
        Instant.parse("2000").microseconds + time_us.astype(np.int64),
        longitude=place[:, 0].round(4),
        latitude=place[:, 1].round(4),
        depth_km=random.gamma(2, 12, events).round(1),
        magnitude=magnitude,
        name="Synthetic",
        synthetic=True,
    )
