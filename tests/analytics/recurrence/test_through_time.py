"""b and a when Mc changes through time."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize

from analytics import Catalog, analyse, read_catalog, select
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import Instant
from analytics.stats.b_exposure import Exposure
from analytics.stats.b_value import binned
from benchmarks.simulated_catalogs import FAULTS, etas_catalog

KOERI_TABLE = "5.5@1915,5.0@1925,4.5@1965,4.0@1976"
EL_MAYOR = {"start": "2010-04-04", "circle": "-115.3,32.3,100"}


def improving(step=0.1):
    """2,000 events a year from M 3, of which the first ten years keep those from M 4."""
    whole = synthetic_catalog(40_000, years=20, step=step)
    return whole[(whole.time_us >= Instant.parse("2010").microseconds) | (whole.magnitude >= 4 - 1e-9)]


@pytest.mark.parametrize(
    ("file", "selection", "low", "high"),
    [
        ("scedc_2010.catalog", {}, 0.92, 1.10),
        ("scedc_2010.catalog", EL_MAYOR, 0.92, 1.10),
        ("koeri_1915_2021_m3.5.csv", {}, 0.95, 1.12),
        ("japan_quakes_1926_2007.csv", {}, 0.89, 1.02),
        ("ncedc_bay_area_1989_1995.csv", {}, 0.92, 1.10),
    ],
)
def test_the_first_answer_on_a_real_catalog(reference_data, file, selection, low, high):
    events = select(read_catalog(reference_data / "catalogs" / file), **selection)
    assert low < analyse("recurrence", events).b < high


def test_a_named_method_keeps_its_number_and_is_warned_of(reference_data):
    events = read_catalog(reference_data / "catalogs/scedc_2010.catalog")
    result = analyse("recurrence", events, mc_method="maxc")
    assert (result.mc, result.b) == pytest.approx((1.7, 0.733), abs=5e-4)
    missing, rejected, *_ = result.warnings
    assert missing.changes == {"mc": "", "mc-method": "model"}
    assert "depart from one straight line" in rejected


@pytest.mark.parametrize(
    ("estimator", "b", "rate"), [("weichert", 0.955127, 105.316), ("aki-utsu", 1.004090, 106.776)]
)
def test_the_koeri_table(command, reference_data, estimator, b, rate):
    path = reference_data / "catalogs/koeri_1915_2021_m3.5.csv"
    result = command("recurrence", path, "--end", "2021", "--complete", KOERI_TABLE, "--estimator", estimator)
    assert (result["n"], result["mc"]) == (5_631, 4.0)
    # The reference counts periods in whole years.
    assert (result["b"], result["rate_per_year"]) == pytest.approx((b, rate), rel=5e-5)
    assert 10 ** (result["a_per_year"] - 4 * result["b"]) == pytest.approx(rate, rel=5e-5)
    assert "fails its own check" in result["warnings"][0]


def test_weichert_maximises_the_likelihood_of_the_bins():
    events = select(improving(), start="2000", end="2020", complete="4@2000,3@2010")
    centres = np.arange(30, 200) / 10
    counts = np.bincount(np.rint(events.magnitude * 10).astype(int) - 30, minlength=centres.size)
    days = np.where(centres >= 4, 7_305, 3_652)

    def loss(b):
        weights = days * 10 ** (-b * (centres - 3))
        return -counts @ np.log(weights / weights.sum())

    best = optimize.minimize_scalar(loss, bounds=(0.5, 2), options={"xatol": 1e-9}).x
    curvature = (loss(best + 1e-3) - 2 * loss(best) + loss(best - 1e-3)) / 1e-6
    result = analyse("recurrence", events, estimator="weichert")
    assert (result.b, result.b_error) == pytest.approx((best, curvature**-0.5), rel=1e-5)
    assert result.b_bootstrap_error == pytest.approx(result.b_error, rel=0.1)


def test_with_one_mc_weichert_is_tinti_and_mulargia():
    result = analyse("recurrence", synthetic_catalog(2_000), mc=3.2, estimator="weichert")
    assert (result.b, result.a) == pytest.approx((result.estimates[0].b, result.estimates[0].a))


@pytest.mark.parametrize("step", [0.1, 0.01, 0])
def test_every_estimator_finds_the_rate_and_the_corrected_counts_lie_on_the_line(step):
    result = analyse("recurrence", improving(step), resamples=0)
    assert len(result.completeness) == 2 and result.mc == min(one.mc for one in result.completeness)
    for one in result.estimates:
        assert one.b == pytest.approx(1, abs=0.03)
        assert 10 ** (one.a_per_year - one.b * 3.2) == pytest.approx(2_000 * 10**-0.2, rel=0.04)
    drawn = (result.centres >= result.mc) & (result.centres < 4.6)
    line = 10 ** (result.a - result.b * result.centres[drawn])
    assert result.corrected.cumulative[drawn] == pytest.approx(line, rel=0.08)


def test_the_rate_includes_the_aftershocks_that_were_missed():
    whole = etas_catalog(3, events=20_000, has_main_shock=True, alpha=0.9, c_days=0.02)
    limit = np.full(len(whole), -np.inf)
    for shock in np.flatnonzero(whole.magnitude >= 5):
        days = (whole.time_us[shock + 1 :] - whole.time_us[shock]) / 86_400e6
        limit[shock + 1 :] = np.maximum(
            limit[shock + 1 :], whole.magnitude[shock] - 4 - 0.75 * np.log10(days)
        )
    seen = whole[whole.magnitude >= limit]
    result = analyse("recurrence", seen, resamples=0)
    true = np.count_nonzero(whole.magnitude >= result.mc)
    assert result.n < 0.94 * true
    assert result.rate_per_year * result.years == pytest.approx(true, rel=0.03)


@pytest.mark.slow
@pytest.mark.parametrize("fault", FAULTS)
def test_the_interval_covers_b_on_spoilt_catalogs(fault):
    results = [analyse("recurrence", etas_catalog(seed, fault), resamples=0) for seed in range(20)]
    low, high = np.array([one.b_interval for one in results]).T
    assert np.mean((low <= 1) & (high >= 1)) >= 0.9
    assert np.median(high - low) < 0.13
    assert sum(bool(one.warnings) for one in results) <= 1


def test_mixed_rounding_is_cured_and_warned_of():
    fine = synthetic_catalog(20_000, step=0, mc=2.5)
    is_coarse = np.random.default_rng(0).random(len(fine)) < 0.7
    sizes = np.where(is_coarse, binned(fine.magnitude, 0.1), binned(fine.magnitude, 0.01))
    mixed = Catalog.from_columns(fine.time_us, magnitude=sizes)
    default, named = analyse("recurrence", mixed), analyse("recurrence", mixed, mc=2.8)
    assert default.b == pytest.approx(1, abs=0.02) and named.b > 1.06
    assert all("rounded in two ways" in one.warnings[0] for one in (default, named))


@pytest.mark.parametrize(
    ("selection", "words"),
    [({"decluster": "gardner-knopoff"}, "of main shocks"), ({"max_mag": 4.5}, "too high")],
)
def test_a_selection_that_biases_b_is_warned_of(selection, words):
    events = select(etas_catalog(0), **selection)
    for settings in ({}, {"mc": 3}):
        assert any(words in text for text in analyse("recurrence", events, **settings).warnings)


def test_a_given_mc_on_the_complete_part_is_a_floor():
    result = analyse("recurrence", select(improving(), complete="auto"), mc=3.5)
    assert [one.mc for one in result.completeness] == [4.0, 3.5]
    assert result.b == pytest.approx(1, abs=0.03)


def test_few_unrounded_sizes_get_a_rough_answer_and_counts_that_add_up():
    events = replace(synthetic_catalog(44, step=0, mc=-7), synthetic=False)
    result = analyse("recurrence", events)
    assert result.b_interval[0] < 1 < result.b_interval[1]
    assert "rough" in result.warnings[-1]
    assert (result.cumulative >= result.counts).all() and result.cumulative[0] == 44
    assert analyse("recurrence", events[:5]).finding().startswith("Cannot tell b")


@pytest.mark.parametrize("step", [0, 0.1])
@pytest.mark.parametrize("spread", [0.01, 0.12, 0.5])
def test_weicherts_b_of_many_means_is_that_of_each(step, spread):
    exposure = Exposure(np.linspace(3, 6, 40), np.full(40, 1 / 40), step)
    means = 3 + 0.8 * np.linspace(1 - spread, 1 + spread, 50)
    each = [exposure.weichert_b(np.array([mean]))[0] for mean in means]
    assert exposure.weichert_b(means) == pytest.approx(each, rel=1e-10)
