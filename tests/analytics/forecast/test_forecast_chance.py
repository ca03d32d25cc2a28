import numpy as np
import pytest

from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import DAY_US, Duration
from analytics.forecast.grid import Timeline
from analytics.forecast.proposals import covered_period
from analytics.forecast.trials import Candidates, whole_days_us
from benchmarks.validation.forecast import false_alarms, random_alarms, random_daily_maps, random_map


@pytest.mark.parametrize("forecaster", [random_map, random_daily_maps, random_alarms])
def test_forecasts_without_skill_are_seldom_significant_on_clustered_targets(forecaster):
    # At a true 5%, more than 8 of 60 has a chance of 0.3%.
    assert max(false_alarms(forecaster, aftershock_share=0.4, runs=60)) <= 8 / 60


def test_the_shifts_and_the_real_test_cover_the_catalog_evenly():
    events = synthetic_catalog(500, years=2)
    first_us, end_us = covered_period(events)
    quarter_us = (end_us - first_us) // 4
    timeline = Timeline.regular(first_us + 2 * quarter_us, first_us + 3 * quarter_us, DAY_US)
    candidates = Candidates(events, events.rows, timeline, (first_us, end_us), 3.3)
    trials = [candidates.shifted(0), *candidates.rotated(11, most=500)]
    assert set(np.bincount(np.concatenate([trial.events for trial in trials]))) == {3}
    assert all((timeline.locate(trial.time_us) >= 0).all() for trial in trials)


def test_a_shift_of_years_keeps_the_time_of_day():
    assert whole_days_us(Duration.parse("7y")) == 2_557 * DAY_US
    assert whole_days_us(Duration.parse("36h")) == 1.5 * DAY_US
