import numpy as np
import pytest
from scipy import integrate

from analytics import analyse, read_catalog, select
from analytics.catalog import Catalog
from analytics.catalog.geometry import KM_PER_DEGREE, Box, destination, distance_km
from analytics.catalog.synthetic import synthetic_catalog
from analytics.core import DAY_US, Instant, QuakelensError
from analytics.forecast.grid import Grid, Timeline
from analytics.forecast.model import spreading
from analytics.forecast.model.fit import _binned_profiles
from analytics.forecast.model.laws import Parameters, omori_profile, reach_km, share_within
from analytics.forecast.model.learning import learn_model
from analytics.forecast.model.maps import ModelMaps
from analytics.forecast.model.pairs import AGE_BIN
from analytics.forecast.molchan.curves import BAND_MU
from analytics.forecast.settings import ForecastSettings

CLUSTERED = synthetic_catalog(3_000, years=10, aftershock_share=0.4, seed=1)
TEST = {"test_start": "2009", "test_end": "2010", "target_mag": 3.5, "cell_size": 0.5}
START_US = Instant.parse("2009").microseconds
TRUTH = Parameters(0.7, 20.0, 0.02, 0.1, 0.6, 1.2, 4.0, 0.25)


def built(events):
    grid, timeline = (
        Grid.covering(Box(128, 148, 28, 48), 0.5),
        Timeline.regular(START_US, START_US + 40 * DAY_US, DAY_US),
    )
    return ModelMaps.build(events, events.magnitude - 3, grid, timeline, TRUTH, 1.0, 0.1)


@pytest.mark.parametrize("day", [0, 100])
def test_changing_events_on_or_after_a_day_leaves_its_map_unchanged(day):
    midnight = START_US + day * DAY_US
    later = CLUSTERED.time_us >= midnight
    changed = Catalog.from_columns(
        np.append(CLUSTERED.time_us, midnight),
        longitude=np.append(CLUSTERED.longitude + 3 * later, 138),
        latitude=np.append(CLUSTERED.latitude - 5 * later, 38),
        magnitude=np.append(CLUSTERED.magnitude + later, 8),
    )
    settings = ForecastSettings.parse({**TEST, "cell_size": None})
    before, after = (learn_model(catalog, settings).forecast for catalog in (CLUSTERED, changed))
    for name, values in before.layers(day).items():
        assert np.array_equal(values, after.layers(day)[name])
    cells, nobody = np.arange(0, len(before.grid), 7), np.full(len(before.grid), -1)[::7]
    series = [maps.series(cells, nobody)["rate"] for maps in (before, after)]
    assert np.array_equal(series[0][:, : day + 1], series[1][:, : day + 1])
    assert after.layers(day + 1)["rate"].sum() > 1.2 * before.layers(day + 1)["rate"].sum()


@pytest.mark.parametrize(("east", "north"), [(0, 0), (1, 0), (-2, 3), (6, 2)])
def test_a_cells_share_is_the_kernels_integral_over_it(east, north):
    longitude, latitude, scale, reach = 179.87, 50.1, 12.0, reach_km(0.5)
    centre = np.array([[179.75 + east / 2], [50.25 + north / 2]])

    def density(y, x):
        r = distance_km(x, y, longitude, latitude)
        return scale / (2 * np.pi) * (r**2 + scale**2) ** -1.5 * KM_PER_DEGREE**2 * np.cos(np.radians(y))

    x, y = centre[:, 0]
    expected = integrate.dblquad(density, x - 0.25, x + 0.25, y - 0.25, y + 0.25)[0] / share_within(
        reach, scale
    )
    where = spreading.places(np.array([longitude]), np.array([latitude]))
    event = spreading.sources(where, np.array([scale]), np.ones(1), reach)
    share = spreading.own_parts(event, np.zeros(1, int), spreading.places(*centre), 0.5, reach)
    assert share[0] == pytest.approx(expected, rel=0.04)


@pytest.mark.parametrize(("longitude", "latitude"), [(179.9, 0.0), (-179.9, 60.3), (10.0, -78.0)])
def test_an_event_spreads_its_whole_weight(longitude, latitude):
    grid = Grid.covering(Box(-180, 180, -90, 90), 1)
    event = spreading.sources(
        spreading.places(np.array([longitude]), np.array([latitude])), np.array([30.0]), np.ones(1), 900
    )
    total = spreading.spread(event, spreading.places(*grid.centres()), grid.columns, 1.0, 900.0).sum()
    assert total == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("exponent", [0.8, 1.0, 1.7])
def test_the_profile_integrates_omoris_law_over_each_day(exponent):
    profile = omori_profile(exponent)
    days = [
        integrate.quad(lambda t: (t + 0.05) ** -exponent, d + 6.5 / 24, d + 1 + 6.5 / 24)[0] for d in (0, 9)
    ]
    assert profile[6, 0] / profile[6, 9] == pytest.approx(days[0] / days[1])
    assert profile.sum(axis=1).mean() == pytest.approx(1)


def test_the_fits_profiles_are_the_means_of_the_daily_ones():
    exponents, bins = np.array([0.6, 1.0, 2.2]), AGE_BIN.ravel()
    expected = [np.bincount(bins, omori_profile(p).ravel()) / np.bincount(bins) for p in exponents]
    assert _binned_profiles(exponents) == pytest.approx(np.array(expected))


@pytest.mark.parametrize("box", [(170, -170, 50, 70), (-180, 180, 70, 90), (-175, 175, -10, 10)])
def test_spreading_over_a_lattice_is_spreading_cell_by_cell(box):
    grid, random = Grid.covering(Box(*box), 1), np.random.default_rng(0)
    cells = spreading.places(*grid.centres())
    where = spreading.places(
        random.uniform(165, 195, 12) - 360 * (np.arange(12) % 2), random.uniform(*box[2:], 12)
    )
    events = spreading.sources(where, random.uniform(2, 80, 12), np.ones(12), 900)
    expected = sum(spreading.own_parts(events, np.full(len(cells), i), cells, 1.0, 900.0) for i in range(12))
    assert spreading.spread(events, cells, grid.columns, 1.0, 900.0) == pytest.approx(
        expected, rel=1e-9, abs=0
    )


def test_a_cells_series_and_a_days_map_agree():
    maps = built(CLUSTERED)
    series = maps.series(np.arange(len(maps.grid)), np.full(len(maps.grid), -1))
    for step in (0, 39):
        layers = maps.layers(step)
        assert series["rate"][:, step] == pytest.approx(layers["rate"], rel=1e-9, abs=0)
        assert series["ratio"][:, step] == pytest.approx(layers["rate"] / layers["long-term"])
    assert layers["long-term"].sum() == pytest.approx(0.1)


@pytest.mark.parametrize("back", [1, 2_000])
def test_leaving_an_event_out_equals_a_model_built_without_it(back):
    row = np.searchsorted(CLUSTERED.time_us, START_US) - back
    maps, without = built(CLUSTERED), built(CLUSTERED.take(CLUSTERED.rows != row))
    cell = maps.grid.locate(CLUSTERED.longitude[[row]], CLUSTERED.latitude[[row]])
    expected = without.series(cell, np.array([-1]))
    for name, values in maps.series(cell, np.array([row])).items():
        assert values == pytest.approx(expected[name], rel=1e-4, abs=0)
    assert np.all(maps.series(cell, np.array([-1]))["rate"] > expected["rate"])


def simulated_by_the_model(seed):
    """Generations of offspring as the model describes them, over a uniform background."""
    random, days, reach = np.random.default_rng(seed), 4_000, reach_km(0.5)
    profile = omori_profile(TRUTH.omori_p)
    events = [
        (random.uniform(0, days), *random.uniform(-15, 15, 2), random.exponential(0.4343))
        for _ in range(6_000)
    ]
    for day, lon, lat, excess in events:
        decay, scale = profile[int((1 - day % 1) * 24)], TRUTH.trigger_scale_km(excess)
        for _ in range(random.poisson(TRUTH.offspring(excess) * decay.sum())):
            km = scale * np.sqrt((1 - random.random() * share_within(reach, scale)) ** -2 - 1)
            later = day // 1 + 1 + random.choice(365, p=decay / decay.sum()) + random.random()
            events.append(
                (later, *destination(lon, lat, random.uniform(0, 360), km), random.exponential(0.4343))
            )
    day, lon, lat, excess = np.array(events).T
    catalog = Catalog.from_columns(
        (day * DAY_US).astype(int), longitude=lon, latitude=lat, magnitude=4 + excess
    )
    return select(catalog, end=Instant(days * DAY_US))


def test_the_fit_recovers_the_parameters_of_a_simulation():
    settings = ForecastSettings(learning_mag=4, cell_size=0.5)
    fitted = {p.name: p for p in learn_model(simulated_by_the_model(0), settings).parameters}
    for name in ("productivity", "alpha", "omori_p", "trigger_km", "trigger_growth"):
        low, high = fitted[name].interval
        truth = getattr(TRUTH, name)
        assert abs(fitted[name].value - truth) < 0.8 * (high - low) < 0.7 * truth, name


def test_the_model_has_skill_on_aftershocks_and_none_on_shifted_targets():
    result = analyse("forecast", CLUSTERED, **TEST, shifts=99)
    ratio = result.curves[1]
    assert [curve.name for curve in result.curves[:3]] == ["rate", "ratio", "rate, main-shocks"]
    assert (ratio.chance, ratio.p_value) == ("shifts", ratio.shifted.p_value)
    assert ratio.alarm_within(0.01).nu < np.interp(0.01, BAND_MU, ratio.shifted.band[0])
    assert ratio.alarm_within(0.01).gain > 4 > result.control[1].alarm_within(0.01).gain
    assert result.other_measure[0].area_skill > result.curves[0].area_skill + 0.15


def test_on_random_data_the_skill_is_a_half():
    random = np.random.default_rng(0)
    place = random.uniform(-30, 30, (2, 3_000))
    times = random.integers(0, 1_000 * DAY_US, 3_000)
    catalog = Catalog.from_columns(times, longitude=place[0], latitude=place[1], magnitude=np.full(3_000, 5))
    result = analyse("forecast", catalog, target_mag=5, shifts=0, cell_size=1, map_every="10d")
    assert result.curves[0].area_skill == pytest.approx(0.5, abs=0.04)


def test_the_answer_does_not_depend_on_the_threads(monkeypatch):
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("QUAKELENS_THREADS", threads)
        answers.append(analyse("forecast", CLUSTERED, **TEST, shifts=19).to_json())
    assert answers[0] == answers[1]


def test_a_reference_file_with_the_same_events_gives_the_same_curve(tmp_path):
    path = tmp_path / "reference.csv"
    CLUSTERED.to_frame().to_csv(path, index=False)
    settings = {**TEST, "shifts": 0, "learning_mag": 3, "reference_mag": 3.2}
    own, brought = (analyse("forecast", CLUSTERED, **settings, reference=file) for file in (None, path))
    assert brought.curves[0].mu == pytest.approx(own.curves[0].mu)
    assert "reference.csv" in " ".join(brought.notes)


def test_a_week_of_events_gets_hourly_maps():
    result = analyse("forecast", synthetic_catalog(600, years=0.02), shifts=0)
    assert str(result.settings.map_every) == "1h"
    assert 20 < result.targets < 150


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"test_start": "2000-01-05"}, "events before the test to learn from"),
        ({"test_start": "2030"}, "within the catalog's"),
        ({"test_start": "5s"}, "must be a date"),
        ({"target_mag": 9}, "the largest event then is"),
        ({"reference_mag": 9}, "needs reference events"),
        ({"cell_size": 0.001}, "enlarge the cells"),
        ({"map_every": "1s"}, "renew the map less often"),
        ({"map_every": "0"}, "longer than zero"),
    ],
)
def test_unfit_settings_get_advice(settings, advice):
    with pytest.raises(QuakelensError, match=advice):
        analyse("forecast", CLUSTERED.take(slice(0, None, 10)), shifts=0, **settings)


def test_the_west_pacific_year(command):
    found = command(
        *("forecast", "gcmt", "--box", "110,-170,-60,60", "--max-depth", 100, "--target-mag", 5.8),
        *("--test-start", "2002-04-10", "--test-end", "2003-04-10"),
    )
    assert (found["targets"], found["main_shocks"], found["outside"]) == (78, 41, 0)
    assert (found["settings"]["cell_size"], found["settings"]["shift"]) == (0.5, "7y")
    curve = found["curves"][0]
    assert curve["area_skill"] == pytest.approx(1 - np.trapezoid(curve["nu"], curve["mu"]))
    earlier = select(
        read_catalog("gcmt"),
        box="110,-170,-60,60",
        max_depth=100,
        min_mag=5.8,
        start="1995-04-10",
        end="1996-04-09",
    )
    assert found["control"][0]["targets"] == len(earlier)
