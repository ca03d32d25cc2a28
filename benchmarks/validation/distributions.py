"""Counts and intervals: published values, recovery of known mixtures, and false alarms."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from analytics import Catalog, analyse, read_catalog, select
from analytics.core import DAY_US, Column, FloatArray, IntArray, Table
from analytics.distributions.counts.laws import LAW_LABELS
from benchmarks.validation.section import Section, reference_file

Random = np.random.Generator
_GAMMA_TRUTH = {(1, "shape"): 0.6, (1, "scale_days"): 30.0}
_WEIBULL_TRUTH = {(1, "shape"): 2.0, (1, "scale_days"): 3.0, (2, "shape"): 1.2, (2, "scale_days"): 40.0}
_PAPER_KS = {
    "exponential": (0.1838, 0.3211),
    "gamma": (0.0799, 0.1192),
    "weibull": (0.0675, 0.1258),
    "exponential+gamma": (0.0501, 0.1177),
    "weibull+exponential": (0.0521, 0.0648),
    "weibull+gamma": (0.0528, 0.0708),
}
_PAPER_PARAMETERS = {
    "exponential": "scale 61.46",
    "gamma": "shape 0.630, scale 97.55",
    "weibull": "shape 0.725, scale 49.44",
}
_SCIPY_LOG_LIKELIHOODS = {
    "exponential": -1467.363,
    "gamma": -1441.222,
    "weibull": -1435.630,
    "exponential+gamma": -1425.327,
    "weibull+exponential": -1427.116,
    "weibull+gamma": -1422.668,
    "2-exponential": -1430.124,
    "2-gamma": -1424.549,
    "2-weibull": -1424.179,
    "3-gamma": -1418.209,
}


def sections() -> list[Section]:
    turkey = reference_file("catalogs/koeri_1915_2021_m3.5.csv")
    bay_area = reference_file("catalogs/ncedc_bay_area_1989_1995.csv")
    real = [*([_turkey(turkey)] if turkey else []), *(_bay_area(bay_area) if bay_area else [])]
    return [*real, _count_false_alarms(), _interval_calibration(is_complete=bool(turkey and bay_area))]


def _turkey(path: Path) -> Section:
    region = select(read_catalog(path), start="1960", end="2009", box="30,40,39,42")
    result = analyse("interval-thresholds", region, thresholds="4,5", min_interval="1d", truncation="ignore")
    four, five = result.levels
    rows = []
    for name, reference in _SCIPY_LOG_LIKELIHOODS.items():
        model, (paper_four, paper_five) = four.find(name), _PAPER_KS.get(name, (None, None))
        parameters = (_PAPER_PARAMETERS.get(name), model.parameters_text(result.unit))
        distances = (paper_four, model.ks, paper_five, five.find(name).ks)
        rows.append((model.label, *parameters, reference, model.log_likelihood, *distances))
    columns = [
        *map(Column, ("Model", "Paper", "Ours")),
        *(Column(f"ln L, {whose}", ".3f") for whose in ("SciPy", "ours")),
        *(Column(f"KS at M ≥ {size}, {whose}", ".4f") for size in (4, 5) for whose in ("paper", "ours")),
    ]
    return Section(
        Table("Intervals on the North Anatolian Fault (Erişoğlu and others 2011)", columns, rows),
        "KOERI catalog, 30–40°E, 39–42°N, 1960 to 2008, intervals over 1 day, truncation ignored as "
        "published. Parameters (scales in days) and ln L are for M ≥ 4; SciPy's ln L is the best found on "
        f"the same file. The catalog at hand is not the paper's edition: it gives {four.events} events and "
        f"{four.n} intervals at M ≥ 4 (paper: 470 and 291), and {five.events} and {five.n} at M ≥ 5 (49 and "
        "38). With so few, that moves KS a good deal. The catalog starts at M 3.5, so the paper's M ≥ 3 "
        "could not be checked.",
    )


def _bay_area(path: Path) -> list[Section]:
    events = select(read_catalog(path), min_mag=2)
    counts = analyse("counts", select(events, start="1991", end="1996"), unit="1d")
    _, polya, gamma = (model.parameters for model in counts.models)
    moments = [
        ("Intervals", 1826, counts.intervals),
        ("Mean M", 1.06681, counts.mean),
        ("Variance D", 2.68156, counts.variance),
        ("Pólya's a", 1.41882, polya["a"]),
        ("Gamma shape", 0.42441, gamma["shape"]),
        ("Gamma rate", 0.39783, gamma["rate"]),
    ]
    failures = [
        (
            LAW_LABELS[track.name],
            one.strongest.text,
            one.chi_square,
            one.kolmogorov,
            track.kolmogorov.search_level,
        )
        for track in analyse("count-windows", events, unit="1d").models
        for one in track.episodes[:3]
    ]
    numbers = [Column("χ²", ".1f"), Column("λ", ".2f"), Column("95% level of λ, any window", ".2f")]
    return [
        Section(
            Table(
                "Daily counts in the Bay Area",
                [Column("Quantity"), Column("SciPy", ".6g"), Column("Ours", ".6g")],
                moments,
            ),
            "NCEDC catalog, M ≥ 2, 1991 to 1995. The Tien Shan, Sakhalin and laboratory catalogs of "
            "Sycheva, Bogomolov and Sychev were not available, so their own figures could not be checked.",
        ),
        Section(
            Table(
                "The worst sliding windows in the Bay Area",
                [Column("Law"), Column("Strongest event"), *numbers],
                failures,
            ),
            "M ≥ 2, 1989 to 1995, 50 days shifted by 5. As in the paper, the laws fail where a window "
            "holds a strong earthquake; that of October 1989 is Loma Prieta.",
        ),
    ]


def _catalog_of_counts(counts: IntArray) -> Catalog:
    catalog = Catalog.from_columns(np.repeat(np.arange(counts.size), counts) * DAY_US, relative_time=True)
    return select(catalog, start="0s", end=f"{counts.size}d")


def _uniformity(p_values: Sequence[float]) -> tuple[int, float, float]:
    return (
        len(p_values),
        float(np.mean(np.array(p_values) <= 0.05)),
        float(np.mean(np.array(p_values) <= 0.5)),
    )


_UNIFORMITY_COLUMNS = (Column("Catalogs", "d"), Column("p ≤ 0.05", ".1%"), Column("p ≤ 0.5", ".1%"))


def _count_false_alarms() -> Section:
    draws: dict[str, Callable[[Random], Any]] = {
        "Poisson": lambda random: random.poisson(1.5, 500),
        "Pólya": lambda random: random.negative_binomial(2, 0.5, 500),
        "Gamma": lambda random: np.floor(random.gamma(2, 2, 500) + 0.5).astype(int),
    }
    rows = []

    def runs(law: str, count: int, name: str, **settings: Any) -> list[Any]:
        catalogs = (_catalog_of_counts(draws[law](np.random.default_rng([7, seed]))) for seed in range(count))
        return [
            analyse(name, one, unit="1d", resamples=39, seed=i, **settings) for i, one in enumerate(catalogs)
        ]

    for number, law in enumerate(draws):
        for estimator in ("moments",) if law == "Poisson" else ("moments", "likelihood"):
            models = [one.models[number] for one in runs(law, 300, "counts", estimator=estimator)]
            rows.append((f"{law} by {estimator}, χ²", *_uniformity([one.chi_square_p for one in models])))
            rows.append((f"{law} by {estimator}, λ", *_uniformity([one.kolmogorov_p for one in models])))
    peaks = [one.models[0].kolmogorov.peak_p for one in runs("Pólya", 300, "count-windows", laws="polya")]
    rows.append(("Pólya, highest λ of a sliding window", *_uniformity(peaks)))
    searches = runs("Pólya", 300, "bursts", listed=1, longest=10)
    rows.append(("Pólya, rarest burst", *_uniformity([one.bursts[0].p for one in searches])))
    rows.append(("Pólya, longest silence", *_uniformity([one.silences[0].p for one in searches])))
    return Section(
        Table("False alarms in counts", [Column("True law and test"), *_UNIFORMITY_COLUMNS], rows),
        "Catalogs of 500 independent counts, with 39 resamples each. A uniform p gives 5% and 50%; with "
        "300 catalogs the standard errors are 1.3 and 2.9 points.",
    )


def _two_weibulls(random: Random) -> FloatArray:
    return np.where(random.random(500) < 0.4, 3 * random.weibull(2.0, 500), 40 * random.weibull(1.2, 500))


def _interval_calibration(is_complete: bool) -> Section:
    from scipy import stats

    def mixture_survival(days: float) -> float:
        return float(0.4 * np.exp(-((days / 3) ** 2)) + 0.6 * np.exp(-((days / 40) ** 1.2)))

    def gamma(random: Random) -> FloatArray:
        return random.gamma(0.6, 30, 300)

    gamma_survival = stats.gamma(0.6, scale=30).sf
    cases = (
        ("gamma", "0s", 80, gamma, gamma_survival, _GAMMA_TRUTH),
        ("gamma", "1d", 80, gamma, gamma_survival, _GAMMA_TRUTH),
        ("2-weibull", "0s", 60, _two_weibulls, mixture_survival, _WEIBULL_TRUTH),
        ("2-weibull", "1d", 60, _two_weibulls, mixture_survival, _WEIBULL_TRUTH),
    )
    rows = []
    for model, shortest, count, draw, survival, truth in cases:
        chance = 1 - survival(12) / survival(2)
        p_values, parameters_held, chances_held = [], [], []
        for seed in range(count):
            catalog = Catalog.from_columns(
                (draw(np.random.default_rng([8, seed])).cumsum() * DAY_US).astype(int)
            )
            times = {"min_interval": shortest, "elapsed": "2d", "within": "10d"}
            result = analyse("waiting-time", catalog, model=model, resamples=99, seed=seed, **times)
            limits = {(one.component, one.name): one.interval for one in result.estimates}
            p_values.append(result.p)
            parameters_held += [limits[key][0] <= value <= limits[key][1] for key, value in truth.items()]
            chances_held.append(result.chance_interval[0] <= chance <= result.chance_interval[1])
        rows.append(
            (model, shortest, *_uniformity(p_values), np.mean(parameters_held), np.mean(chances_held))
        )
    coverage = [Column(f"95% intervals hold the {what}", ".1%") for what in ("shapes and scales", "chance")]
    missing = (
        ""
        if is_complete
        else " The checks on the KOERI or NCEDC catalog were left out: the file was not found."
    )
    return Section(
        Table(
            "Known laws of intervals",
            [Column("True model"), Column("Minimum interval"), *_UNIFORMITY_COLUMNS, *coverage],
            rows,
        ),
        "300 intervals from a gamma law (shape 0.6, scale 30 days), or 500 from 0.4 Weibull(2, 3) + 0.6 "
        "Weibull(1.2, 40). With so few catalogs, a share near 5% or 95% has a standard error of up to 3 "
        "points. The chance is that of an event within 10 days after a wait of 2. Percentile intervals "
        f"from 99 resamples, as here, are a little narrower than those from the default 199.{missing}",
    )
