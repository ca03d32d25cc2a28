import numpy as np
import pytest
from scipy import optimize, stats

from analytics import analyse
from analytics.distributions.intervals import em
from analytics.distributions.intervals.laws import LAWS, MODELS, Mixture
from analytics.distributions.intervals.search import Search, condense, special_cases


def scipy_law(law, shape, scale):
    if law == "bpt":
        return stats.invgauss(shape**2, scale=scale / shape**2)
    family = {"weibull": stats.weibull_min, "lognormal": stats.lognorm}.get(law, stats.gamma)
    return family(shape, scale=scale)


def draw(parts, size, seed=0):
    random = np.random.default_rng(seed)
    days = [scipy_law(*law).rvs(round(weight * size), random_state=random) for weight, *law in parts]
    return random.permutation(np.concatenate(days))


@pytest.mark.parametrize("cut", [0.0, 1.5])
def test_a_mixture_equals_scipys_laws_divided_by_their_survival(cut):
    parts = [
        ("exponential", 1, 2),
        ("gamma", 0.4, 9),
        ("weibull", 2.5, 4),
        ("lognormal", 0.8, 6),
        ("bpt", 0.7, 5),
    ]
    mixture = Mixture(tuple(LAWS), np.log([(0.2, shape, scale) for _, shape, scale in parts]), cut)
    days = cut + np.geomspace(1e-3, 300, 50)

    def whole(function, at):
        return sum(
            w * getattr(scipy_law(*p), function)(at) for w, p in zip(mixture.weights, parts, strict=True)
        )

    assert np.exp(mixture.log_density(days)) == pytest.approx(whole("pdf", days) / whole("sf", cut))
    assert np.exp(mixture.log_survival(days)) == pytest.approx(
        whole("sf", days) / whole("sf", cut), rel=1e-9, abs=0
    )
    assert mixture.hazard(days) == pytest.approx(whole("pdf", days) / whole("sf", days))
    assert mixture.chance(3, 4) == pytest.approx(1 - whole("sf", 7) / whole("sf", 3))
    assert mixture.quantile(mixture.distribution(days)) == pytest.approx(days, rel=1e-5)
    assert (
        stats.kstest(mixture.simulate(20_000, np.random.default_rng(0)), mixture.distribution).pvalue > 0.01
    )

    codes = np.array([LAWS[law].code for law in LAWS])
    points = condense(days, 100)
    height, _, gradient, information = em._expect(codes, mixture.theta, points, cut, True)

    def log_likelihood(flat):
        theta = flat.reshape(-1, 3).copy()
        theta[:, 0] -= np.log(np.exp(theta[:, 0]).sum())
        # Written as a gamma law, the exponential has a shape to vary.
        return Mixture(("gamma", *mixture.laws[1:]), theta, cut).log_density(days).sum()

    here, steps = mixture.theta.ravel(), 1e-4 * np.eye(15)
    assert height == pytest.approx(log_likelihood(here))
    slopes = [(log_likelihood(here + step) - log_likelihood(here - step)) / 2e-4 for step in steps]
    assert gradient == pytest.approx(slopes, rel=1e-5, abs=1e-5)
    corners = ((1, 1), (1, -1), (-1, 1), (-1, -1))
    curvature = [
        [sum(i * j * log_likelihood(here + i * a + j * b) for i, j in corners) / 4e-8 for b in steps]
        for a in steps
    ]
    assert np.tril(information) == pytest.approx(-np.tril(curvature), rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("cut", [0.0, 2.0])
@pytest.mark.parametrize("law", ["gamma", "weibull", "lognormal", "bpt"])
def test_a_single_law_equals_scipys_optimum(law, cut):
    days = np.sort(draw([(1, law, 0.8, 10)], 600))
    days = days[days > cut]

    def loss(logs):
        frozen = scipy_law(law, *np.exp(logs))
        return days.size * frozen.logsf(cut) - frozen.logpdf(days).sum()

    best = optimize.minimize(loss, [0, 2], method="Nelder-Mead", options={"xatol": 1e-6, "fatol": 1e-9})
    fit = Search(days, cut).fit(law, 0, 0)
    assert fit.mixture.theta[0, 1:] == pytest.approx(best.x, abs=1e-4)
    assert fit.log_likelihood == pytest.approx(-best.fun, abs=1e-6)


def test_em_alone_climbs_steadily_to_the_same_top():
    search = Search(np.sort(draw([(0.4, "weibull", 2, 3), (0.6, "gamma", 1.5, 30)], 250)), 0.0)
    laws = ("weibull", "gamma")
    start = np.log([(0.5, 1, 1), (0.5, 1, 10)])
    heights = [
        search.climb(laws, start, search.bounds(laws), search.coarse, n, 0, 0.0)[1] for n in (1, 3, 10, 500)
    ]
    assert np.all(np.diff(heights) > 0)
    assert heights[-1] == pytest.approx(search.fit("weibull+gamma", 8, 0).log_likelihood, abs=1e-4)


@pytest.mark.parametrize("shortest", ["0s", "1d"])
@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("2-weibull", [(0.4, "weibull", 1.6, 2), (0.6, "weibull", 1.2, 40)]),
        ("exponential+gamma", [(0.5, "exponential", 1, 2), (0.5, "gamma", 4, 10)]),
        ("3-gamma", [(0.3, "gamma", 3, 0.7), (0.4, "gamma", 6, 3), (0.3, "gamma", 4, 40)]),
        (
            "3-exponential",
            [(0.4, "exponential", 1, 1.5), (0.3, "exponential", 1, 20), (0.3, "exponential", 1, 300)],
        ),
    ],
)
def test_known_mixtures_are_recovered(with_intervals, name, parts, shortest):
    catalog = with_intervals(draw(parts, 20_000))
    result = analyse("intervals", catalog, min_interval=shortest, components=len(parts))
    model = result.chosen(name)
    found = [(part.weight, part.shape or 1, part.scale_days) for part in model.components]
    assert np.array(found) == pytest.approx(
        np.array([(w, shape, scale) for w, _, shape, scale in parts]), rel=0.12
    )
    assert not model.degenerate
    assert len(min(result.models, key=lambda one: one.bic).components) == len(parts)


def test_ignoring_the_truncation_biases_the_fit(with_intervals):
    catalog = with_intervals(draw([(1, "gamma", 0.5, 10)], 5_000))
    modelled, ignored = (
        analyse("intervals", catalog, min_interval="1d", truncation=way, components=1).chosen("gamma")
        for way in ("model", "ignore")
    )
    assert modelled.components[0].shape == pytest.approx(0.5, abs=0.08)
    assert ignored.components[0].shape > 1


@pytest.mark.parametrize(("size", "shortest"), [(45, "0s"), (400, "2d"), (6_000, "0s")])
def test_a_wider_model_never_has_a_lower_likelihood(with_intervals, size, shortest):
    days = np.ceil(draw([(0.7, "exponential", 1, 5), (0.3, "lognormal", 1, 30)], size, seed=size) * 4) / 4
    result = analyse("intervals", with_intervals(days), min_interval=shortest, starts=0)
    assert len(result.models) == len(MODELS)
    kept = days[days > result.settings.min_interval.days]
    for model in result.models:
        assert model.log_likelihood == pytest.approx(model.mixture.log_density(kept).sum(), abs=1e-6)
        assert all(
            model.log_likelihood >= result.chosen(case).log_likelihood for case in special_cases(model.name)
        )
    assert special_cases("3-gamma") == ["2-gamma", "3-exponential"]


def test_the_condensed_sample_stands_for_the_whole():
    days = np.sort(draw([(0.5, "weibull", 8, 3), (0.5, "gamma", 0.3, 50)], 100_000))
    mixture = Mixture(("weibull", "gamma"), np.log([(0.5, 8, 3), (0.5, 0.3, 50)]))
    times, _, weights = condense(days, 4_000)
    assert times.size <= 4_000
    assert weights @ mixture.log_density(times) == pytest.approx(mixture.log_density(days).sum(), abs=1e-3)


def test_a_spike_is_flagged_and_passed_over(with_intervals):
    days = np.append(draw([(1, "exponential", 1, 10)], 200), np.full(25, 7.0))
    result = analyse("intervals", with_intervals(days), components=2)
    assert result.models[0].flags == ("shape at bound",)
    assert not result.chosen().degenerate
    assert "degenerate" in result.finding_on(result.models[0].name)


def test_the_answer_does_not_depend_on_the_threads(with_intervals, monkeypatch):
    catalog = with_intervals(draw([(0.5, "gamma", 2, 1), (0.5, "gamma", 2, 20)], 300))
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("QUAKELENS_THREADS", threads)
        answers.append(analyse("waiting-time", catalog, model="3-gamma", resamples=19).to_json())
    assert answers[0] == answers[1]
