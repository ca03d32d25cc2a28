# Written by scripts/generate.py. Do not edit.
from analytics.aftershocks.clusters import Clusters
from analytics.aftershocks.declustering_methods import Declustering
from analytics.aftershocks.etas import Etas
from analytics.aftershocks.etas_map import EtasMap
from analytics.aftershocks.forecast import AftershockForecast
from analytics.aftershocks.sequence import Omori
from analytics.catalog.catalog import Catalog
from analytics.distributions.counts.bursts import Bursts
from analytics.distributions.counts.fit import Counts
from analytics.distributions.counts.subsets import CountSubsets
from analytics.distributions.counts.windows import CountWindows
from analytics.distributions.intervals.ranking import Intervals
from analytics.distributions.intervals.thresholds import IntervalThresholds
from analytics.distributions.intervals.waiting import WaitingTime
from analytics.forecast.csep.result import CsepTests
from analytics.forecast.molchan.result import MolchanTest
from analytics.overview.activity import Activity
from analytics.overview.check.report import Check
from analytics.overview.daily_cycle import DailyCycle
from analytics.overview.epicentres import Epicentres
from analytics.overview.rate_change.result import RateChange
from analytics.overview.section import Section
from analytics.overview.summary import Summary
from analytics.overview.timeline import Timeline
from analytics.recurrence.b_map import BMap
from analytics.recurrence.b_series import BSeries
from analytics.recurrence.comparison import BComparison
from analytics.recurrence.graph import Recurrence
from analytics.recurrence.mc_comparison import McComparison
from analytics.stationarity.autocorrelation import Autocorrelation
from analytics.stationarity.b_variation import BVariation
from analytics.stationarity.b_waves import BWaves
from analytics.stationarity.changes import Changes
from analytics.stationarity.crossing import Crossing
from analytics.stationarity.levels import Stationarity
from analytics.stationarity.two_samples import TwoSamples
from analytics.tail.cascade.run import Cascade
from analytics.tail.history import TailHistory
from analytics.tail.maxima import BlockMaxima
from analytics.tail.model_comparison import TailLaws
from analytics.tail.pareto import Tail
from analytics.tail.regions import RegionTails
from analytics.tail.threshold_scan import ThresholdScan
from collections.abc import Sequence
from datetime import date
from os import PathLike
from typing import Literal
from typing import Optional

def select(
    catalog: Catalog,
    *,
    start: str | int | date | None = None,
    end: str | int | date | None = None,
    min_mag: float | None = None,
    max_mag: float | None = None,
    min_depth: float | None = None,
    max_depth: float | None = None,
    box: str | Sequence[float] | None = None,
    circle: str | Sequence[float] | None = None,
    polygon: str | Sequence[float] | None = None,
    event_type: str | Sequence[str] = (),
    magnitude_type: str | Sequence[str] = (),
    without: str | Sequence[Literal['blasts', 'duplicates', 'fixed-depths']] = (),
    round_to: float | None = None,
    complete: str | None = None,
    decluster: Optional[Literal['gardner-knopoff', 'knopoff-kagan', 'uhrhammer', 'reasenberg', 'nearest-neighbour', 'etas']] = None,
    decluster_backward: float | None = None,
    decluster_with: str | None = None,
) -> Catalog:
    """The events within the bounds, as a new catalog. Bounds are included, except `end`.

    Parameters
    ----------
    start
        First moment included, in UTC. Written like "1991-01-01".
    end
        First moment excluded, in UTC. Written like "1991-01-01".
    min_mag
        Lowest magnitude or class included.
    max_mag
        Highest magnitude or class included.
    min_depth
        Least depth included. In km.
    max_depth
        Greatest depth included. In km.
    box
        West, east, south and north edges in degrees. Written like "W,E,S,N".
    circle
        Longitude, latitude and radius in km. Written like "lon,lat,km".
    polygon
        Longitude and latitude of each corner. Written like "lon,lat,lon,lat,…".
    event_type
        Types to keep; all if none is given.
    magnitude_type
        Magnitude types to keep, such as ML or Mw; all if none is given.
    without
        What Check finds: blasts, near duplicates, or fixed depths, which become unknown. Any of:
        blasts, duplicates, fixed-depths.
    round_to
        One step for magnitudes that are rounded in several ways.
    complete
        Keep only events at or above Mc: auto to estimate it through time, one magnitude, or periods as
        Mc@start. Add the word blind to leave out the blind time after large events too. Written like
        "5.5@1915,4.0@1976".
    decluster
        Keep only main shocks, by this method. One of: gardner-knopoff, knopoff-kagan, uhrhammer,
        reasenberg, nearest-neighbour, etas.
    decluster_backward
        How far the window reaches back, as a share of its length: 0 for Knopoff–Kagan, else 1.
    decluster_with
        As name=number, with commas between. Reasenberg: tau-min, tau-max, p, xk, xmeff, rfact, err,
        derr. Nearest neighbours: dimension, b, threshold. ETAS: seed. Written like "rfact=20,tau-
        max=15".

    Returns
    -------
    A Catalog.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> len(ql.select(events, start="1977", end="2007", max_depth=70, min_mag=8))
    13
    """

def omori(
    catalog: Catalog,
    *,
    main_shock: str | int | date | None = None,
    radius: float | None = None,
    mc: float | None = None,
    fit_start: str | None = None,
    fit_end: str | None = None,
    with_background: bool = False,
) -> Omori:
    """The decay of one main shock's aftershocks, by the Omori–Utsu law.

    Source: Utsu (1961) and Ogata (1983). The rate is B + K/(t + c)^p events a day, with t and c in days.

    Parameters
    ----------
    main_shock
        Its time, or its day. Choose it on a map or in the list. Written like "1991-01-01".
    radius
        The sequence is the events this near the main shock. Proposed from the first ten days. In km.
    mc
        One lowest magnitude for the whole fit. Left unset, Mc falls with time as the network recovers.
    fit_start
        A time after the main shock, such as 2h, or a date. Written like "7d".
    fit_end
        A time after the main shock, such as 100d, or a date. Left unset: a year, or until a second
        sequence or the usual rate takes over. Written like "7d".
    with_background
        Also fit a steady rate B beside the decay.

    Returns
    -------
    A Omori, with finding(), plot(), to_frame() and to_json(), and: settings, notes, main_shock,
    radius_km, mc, fit_start_days, fit_end_days, n, k, k_interval, c_days, c_days_interval, p,
    p_interval, background_per_day, background_per_day_interval, log_likelihood, steady_p, residual_p,
    b, b_error, usual_per_day, sequence.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> fit = ql.omori(events, main_shock="2011-03-11", radius=400, mc=5.5, fit_start="1h", fit_end="100d")
    >>> fit.n, round(fit.p, 2)
    (84, 1.23)
    """

def aftershock_forecast(
    catalog: Catalog,
    *,
    main_shock: str | int | date | None = None,
    radius: float | None = None,
    mc: float | None = None,
    regime: Optional[Literal['ANSR-SHALCON', 'ANSR-DEEPCON', 'ANSR-OCEANBD', 'ANSR-HOTSPOT', 'ANSR-ABSLSHC', 'ANSR-ABSLDEC', 'ANSR-ABSLOCB', 'SZ-GENERIC', 'SZ-ONSHORE', 'SZ-INLBACK', 'SZ-OUTERTR', 'SCR-GENERIC', 'SCR-ABVSLAB', 'SOR-GENERIC', 'SOR-ABVSLAB', 'CAL-SCSN', 'CAL-NCSS', 'CAL-MENDOCINO', 'CAL-HYDROTHERMAL']] = None,
    fit_end: str | None = None,
    forecast_start: str | None = None,
    mc_rule: Optional[Literal['catalog', 'usgs']] = None,
) -> AftershockForecast:
    """The probability and number of aftershocks in the next day, week, month and year.

    Source: Reasenberg and Jones (1989), with the USGS's parameters for each tectonic regime (Page and others
    2016; Hardebeck and others 2019). Times are days after the main shock. It is for study, not for warning.

    Parameters
    ----------
    main_shock
        Its time, or its day. Choose it on a map or in the list. Written like "1991-01-01".
    radius
        The sequence is the events this near the main shock. Proposed from the first ten days. In km.
    mc
        One lowest magnitude for the whole fit. Left unset, Mc falls with time as the network recovers.
    regime
        The tectonic setting, whose sequences give b, p, c and the range of a. Guessed from the place.
        One of: ANSR-SHALCON, ANSR-DEEPCON, ANSR-OCEANBD, ANSR-HOTSPOT, ANSR-ABSLSHC, ANSR-ABSLDEC,
        ANSR-ABSLOCB, SZ-GENERIC, SZ-ONSHORE, SZ-INLBACK, SZ-OUTERTR, SCR-GENERIC, SCR-ABVSLAB, SOR-
        GENERIC, SOR-ABVSLAB, CAL-SCSN, CAL-NCSS, CAL-MENDOCINO, CAL-HYDROTHERMAL.
    fit_end
        A time after the main shock, or a date; 0 gives the generic forecast. Left unset: the end of the
        record if that is within 30 days, else 7d. Written like "7d".
    forecast_start
        A time after the main shock, or a date. Written like "7d".
    mc_rule
        The catalog's estimated completeness, or the USGS's rule for California. Left unset: that rule
        in California, unless the catalog misses more. One of: catalog, usgs.

    Returns
    -------
    A AftershockForecast, with finding(), plot(), to_frame() and to_json(), and: settings, notes,
    main_shock, radius_km, regime, fit_end_days, start_days, n, a, a_error, generic_a, generic_a_error,
    b, p, c_days, forecasts.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> forecast = ql.aftershock_forecast(events, main_shock="2011-03-11", radius=400, mc=6, fit_end="1d")
    >>> forecast.regime, forecast.n, round(forecast.a, 1)
    ('SZ-GENERIC', 7, -2.7)
    """

def etas(
    catalog: Catalog,
    *,
    mc: float | None = None,
    fit_start: str | None = None,
    fit_end: str | None = None,
) -> Etas:
    """The ETAS model in time: background rate, aftershock parameters, branching ratio and residuals.

    Source: Ogata (1988). λ(t) = μ + Σ K e^(α(Mⱼ − Mc))(t − tⱼ + c)^−p over earlier events, with time in days.

    Parameters
    ----------
    mc
        The lowest magnitude. Left unset, it is estimated, and only the times complete from it are
        fitted.
    fit_start
        A date, or a time after the selection's start, such as 100d. Earlier events still trigger.
        Written like "7d".
    fit_end
        A date, or a time after the selection's start, such as 10y. Written like "7d".

    Returns
    -------
    A Etas, with finding(), plot(), to_frame() and to_json(), and: settings, notes, mu_per_day,
    mu_per_day_interval, k, k_interval, c_days, c_days_interval, alpha, alpha_interval, p, p_interval,
    branching_ratio, branching_ratio_interval, background_share, log_likelihood, mc, n, fit_start,
    fit_end, b, aic, poisson_aic, residual_distance, residual_p, transformed_times.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.etas(events, mc=6)
    >>> round(result.mu_per_day, 1)
    0.2
    """

def etas_map(
    catalog: Catalog,
    *,
    mc: float | None = None,
    fit_start: str | None = None,
    fit_end: str | None = None,
    region: str | Sequence[float] | None = None,
    bandwidth: float | None = None,
) -> EtasMap:
    """The ETAS model in space and time: the background map, and each event's probability of being background.

    Source: Zhuang, Ogata and Vere-Jones (2002), on the sphere. Time is in days and distance in km.
    `result.simulate(length="100y")` gives a synthetic catalog.

    Parameters
    ----------
    mc
        The lowest magnitude. Left unset, it is estimated, and only the times complete from it are
        fitted.
    fit_start
        A date, or a time after the selection's start, such as 100d. Earlier events still trigger.
        Written like "7d".
    fit_end
        A date, or a time after the selection's start, such as 10y. Written like "7d".
    region
        Longitude and latitude of each corner. Events outside it still trigger. Left unset, it is the
        selection's region, or the outline of the epicentres. Written like "lon,lat,lon,lat,…".
    bandwidth
        The least width of an event's Gaussian in the background: 0.05°, or less in a small region. In
        km.

    Returns
    -------
    A EtasMap, with finding(), plot(), to_frame() and to_json(), and: settings, notes, mu_per_day,
    mu_per_day_interval, k, k_interval, c_days, c_days_interval, alpha, alpha_interval, p, p_interval,
    branching_ratio, branching_ratio_interval, a, a_interval, d_km2, d_km2_interval, q, q_interval,
    gamma, gamma_interval, standard_errors, cross_validated, mc, n, fit_start, fit_end, area_km2, b,
    log_likelihood, background_share, cross_validated_share, half_radius_km, strongest_events,
    event_numbers, background_probability.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.etas_map(events, mc=6.5)
    >>> round(result.background_share, 1)
    0.8
    """

def clusters(
    catalog: Catalog,
    *,
    dimension: float = 1.6,
    b: float = 1.0,
    threshold: float | None = None,
    seed: int = 0,
) -> Clusters:
    """Clusters by nearest neighbours in time, space and magnitude, with sequences told from swarms.

    Source: Zaliapin and Ben-Zion (2013). η = Δt · r^d · 10^(−bM), with Δt in years and r in km.

    Parameters
    ----------
    dimension
        The fractal dimension of the epicentres.
    b
        How much the earlier event's magnitude counts: its b-value, or 0 for not at all.
    threshold
        Links longer than this are cut. Left unset, it is found from the two modes of lg η.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Clusters, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events,
    threshold, threshold_origin, modes, background, singles, foreshocks, aftershocks, sequences, swarms,
    clusters.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> found = ql.clusters(ql.select(events, min_mag=6))
    >>> round(found.threshold, 1), found.background
    (-5.3, 3877)
    """

def declustering(
    catalog: Catalog,
    *,
    window: Optional[Literal['gardner-knopoff', 'knopoff-kagan', 'uhrhammer', 'reasenberg', 'nearest-neighbour', 'etas']] = None,
    shuffles: int = 3,
    without_etas: bool = False,
    seed: int = 0,
) -> Declustering:
    """What each method of declustering leaves, whether that is Poissonian, and its b-value.

    Source: Gardner and Knopoff (1974), Knopoff and Kagan (1977), Uhrhammer (1986), Reasenberg (1985),
    Zaliapin and Ben-Zion (2013), and Zhuang, Ogata and Vere-Jones (2002). Windows are in km and days.

    Parameters
    ----------
    window
        Left unset, the selection's, or else Gardner–Knopoff. One of: gardner-knopoff, knopoff-kagan,
        uhrhammer, reasenberg, nearest-neighbour, etas.
    shuffles
        Copies with random times, which show what chance removes; 0 for none.
    without_etas
        Leave out the slowest method, unless it is shown.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Declustering, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events,
    window, methods, windows, verdict_p, b, b_error, clusters.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.declustering(chosen, window="gardner-knopoff")
    >>> result.events
    4932
    """

def counts(
    catalog: Catalog,
    *,
    unit: str | None = None,
    estimator: Literal['moments', 'likelihood'] = 'moments',
    cells: int | None = None,
    resamples: int = 999,
    seed: int = 0,
) -> Counts:
    """Counts of events per unit interval against the Poisson, Pólya and gamma laws.

    Source: Sycheva, Bogomolov and Sychev (REFStat-Info). Means and variances are in events per unit
    interval.

    Parameters
    ----------
    unit
        Length of the intervals in which events are counted, such as 5s, 10min, 1d or 1y. If left empty,
        the shortest customary one that leaves fewer than half of them empty. Written like "1d".
    estimator
        Moments, as in the paper, or maximum likelihood, which one large burst sways less. One of:
        moments, likelihood.
    cells
        The most cells for χ². If left empty, as many as can each expect 5 intervals.
    resamples
        Bootstrap samples behind each p-value and interval.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Counts, with finding(), plot(), to_frame() and to_json(), and: settings, notes, intervals, events,
    empty_share, mean, mean_interval, variance, variance_interval, models, unit, suggested_unit.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.counts(chosen, unit="10d", resamples=19)
    >>> round(result.mean, 2)
    3.25
    """

def count_subsets(
    catalog: Catalog,
    *,
    unit: str | None = None,
    estimator: Literal['moments', 'likelihood'] = 'moments',
    cells: int | None = None,
    resamples: int = 999,
    seed: int = 0,
    mc: float | None = None,
    complete_to: float | None = None,
    split: float | None = None,
) -> CountSubsets:
    """Counts per unit interval for all events, the complete part, and those below and above a size.

    Source: Sycheva, Bogomolov and Sychev (REFStat-Info). Counts are per unit interval. Magnitudes are in
    the catalog's scale.

    Parameters
    ----------
    unit
        Length of the intervals in which events are counted, such as 5s, 10min, 1d or 1y. If left empty,
        the shortest customary one that leaves fewer than half of them empty. Written like "1d".
    estimator
        Moments, as in the paper, or maximum likelihood, which one large burst sways less. One of:
        moments, likelihood.
    cells
        The most cells for χ². If left empty, as many as can each expect 5 intervals.
    resamples
        Bootstrap samples behind each p-value and interval.
    seed
        Seed of the random numbers.
    mc
        Mc; by maximum curvature if left empty.
    complete_to
        The largest size of the complete part, which the paper gives as a range, such as class 7 to
        12.5.
    split
        The size that parts small events from large ones; the paper uses class 8. If left empty, just
        above the median of the complete part.

    Returns
    -------
    A CountSubsets, with finding(), plot(), to_frame() and to_json(), and: settings, notes, unit, mc,
    split, subsets.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.count_subsets(chosen, unit="10d", mc=6.2, split=6.5, resamples=19)
    >>> len(result.subsets)
    4
    """

def count_windows(
    catalog: Catalog,
    *,
    unit: str | None = None,
    estimator: Literal['moments', 'likelihood'] = 'moments',
    cells: int | None = None,
    resamples: int = 199,
    seed: int = 0,
    width: int | None = None,
    shift: int | None = None,
    laws: str | Sequence[Literal['poisson', 'polya', 'gamma']] = ('poisson', 'polya'),
    refit: bool = True,
    strongest: int = 5,
) -> CountWindows:
    """Goodness of fit of the counts in a sliding window, with the levels that chance would reach.

    Source: Sycheva, Bogomolov and Sychev (REFStat-Info), and ETAS (Ogata 1988) for the verdict. χ² and λ
    have no unit; the window's width counts unit intervals.

    Parameters
    ----------
    unit
        Length of the intervals in which events are counted, such as 5s, 10min, 1d or 1y. If left empty,
        the shortest customary one that leaves fewer than half of them empty. Written like "1d".
    estimator
        Moments, as in the paper, or maximum likelihood, which one large burst sways less. One of:
        moments, likelihood.
    cells
        The most cells for χ². If left empty, as many as can each expect 5 intervals.
    resamples
        Simulated catalogs behind the levels of chance.
    seed
        Seed of the random numbers.
    width
        Unit intervals in a window. If left empty, the paper's 50, or a third of a short period. In
        units.
    shift
        Step between windows; a tenth of the window if left empty. In units.
    laws
        The laws to follow. Any of: poisson, polya, gamma.
    refit
        Fit the law to each window. Otherwise test the whole period's law in each.
    strongest
        How many of the strongest events to mark.

    Returns
    -------
    A CountWindows, with finding(), plot(), to_frame() and to_json(), and: settings, notes, unit,
    windows, first_time, step, models, strongest, verdict_p, rate_test.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.count_windows(chosen, unit="30d", resamples=19)
    >>> str(result.unit)
    '30d'
    """

def bursts(
    catalog: Catalog,
    *,
    unit: str | None = None,
    law: Literal['poisson', 'polya'] = 'polya',
    estimator: Literal['moments', 'likelihood'] = 'moments',
    stretch_start: str | int | date | None = None,
    stretch_end: str | int | date | None = None,
    longest: int = 30,
    listed: int = 10,
    resamples: int = 199,
    seed: int = 0,
) -> Bursts:
    """The most unusual bursts and silences, and the paper's P and Z for a chosen stretch.

    Source: Sycheva, Bogomolov and Sychev (REFStat-Info), and ETAS (Ogata 1988) for the verdict. Counts are
    per unit interval; P and Z are probabilities.

    Parameters
    ----------
    unit
        Length of the intervals in which events are counted, such as 5s, 10min, 1d or 1y. If left empty,
        the shortest customary one that leaves fewer than half of them empty. Written like "1d".
    law
        The law of chance, fitted to the whole period. One of: poisson, polya.
    estimator
        Moments, as in the paper, or maximum likelihood, which one large burst sways less. One of:
        moments, likelihood.
    stretch_start
        Start of a stretch to judge; or drag along the figure. Written like "1991-01-01".
    stretch_end
        End of that stretch, excluded. Written like "1991-01-01".
    longest
        The longest burst to search for. In units.
    listed
        How many bursts, and how many silences, to list.
    resamples
        Simulated catalogs behind each p-value.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Bursts, with finding(), plot(), to_frame() and to_json(), and: settings, notes, unit, intervals,
    mean, variance, stretch, bursts, silences, verdict_p, rate_test.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.bursts(chosen, unit="10d", resamples=19)
    >>> round(result.mean, 2)
    3.25
    """

def intervals(
    catalog: Catalog,
    *,
    min_interval: str = '0s',
    truncation: Literal['model', 'ignore'] = 'model',
    cell_size: str | Sequence[float] = (),
    cell: str | Sequence[float] = (),
    components: int = 6,
    starts: int = 8,
    seed: int = 0,
    threshold: float | None = None,
) -> Intervals:
    """Laws and mixtures of laws for the inter-event times, ranked by AIC.

    Source: Erişoğlu, Çalış, Servi, Erişoğlu and Topaksu (2011). Inter-event times and scale parameters are
    in days.

    Parameters
    ----------
    min_interval
        Only intervals longer than this are kept. The paper uses 1d, to leave out aftershocks. Written
        like "1d".
    truncation
        Allow for the dropped intervals in the likelihood, or fit as if none were dropped, as the paper
        does. One of: model, ignore.
    cell_size
        Take intervals within cells of this longitude and latitude, such as 2,3; one number gives
        squares. In °.
    cell
        Use only the cell that holds this point. If left empty, the intervals of all cells are pooled.
    components
        The largest mixtures to fit; 1 for the single laws alone.
    starts
        Random starts for each mixture, besides those grown from the simpler models.
    seed
        Seed of the random numbers.
    threshold
        Take the intervals between events of at least this magnitude or class.

    Returns
    -------
    A Intervals, with finding(), plot(), to_frame() and to_json(), and: settings, notes, n, events,
    zeros, too_short, mean_days, pattern, best, models, cells.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=7)
    >>> result = ql.intervals(chosen, threshold=7.5, components=2)
    >>> result.n, round(result.mean_days, 1)
    (155, 96.7)
    """

def interval_thresholds(
    catalog: Catalog,
    *,
    min_interval: str = '0s',
    truncation: Literal['model', 'ignore'] = 'model',
    cell_size: str | Sequence[float] = (),
    cell: str | Sequence[float] = (),
    components: int = 6,
    starts: int = 8,
    seed: int = 0,
    thresholds: str | Sequence[float] = (),
) -> IntervalThresholds:
    """The models of intervals between events at several magnitude thresholds, side by side.

    Source: Erişoğlu, Çalış, Servi, Erişoğlu and Topaksu (2011). Inter-event times and scale parameters are
    in days.

    Parameters
    ----------
    min_interval
        Only intervals longer than this are kept. The paper uses 1d, to leave out aftershocks. Written
        like "1d".
    truncation
        Allow for the dropped intervals in the likelihood, or fit as if none were dropped, as the paper
        does. One of: model, ignore.
    cell_size
        Take intervals within cells of this longitude and latitude, such as 2,3; one number gives
        squares. In °.
    cell
        Use only the cell that holds this point. If left empty, the intervals of all cells are pooled.
    components
        The largest mixtures to fit; 1 for the single laws alone.
    starts
        Random starts for each mixture, besides those grown from the simpler models.
    seed
        Seed of the random numbers.
    thresholds
        Magnitudes or classes, such as 3,4,5. If left empty, up to three from the completeness magnitude
        up.

    Returns
    -------
    A IntervalThresholds, with finding(), plot(), to_frame() and to_json(), and: settings, notes,
    levels.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=7)
    >>> result = ql.interval_thresholds(chosen, thresholds=[7.3, 7.5], components=2)
    >>> len(result.levels)
    2
    """

def waiting_time(
    catalog: Catalog,
    *,
    min_interval: str = '0s',
    truncation: Literal['model', 'ignore'] = 'model',
    cell_size: str | Sequence[float] = (),
    cell: str | Sequence[float] = (),
    components: int = 6,
    starts: int = 8,
    seed: int = 0,
    threshold: float | None = None,
    model: Optional[Literal['exponential', 'gamma', 'weibull', 'lognormal', 'bpt', '2-exponential', 'exponential+gamma', 'weibull+exponential', 'weibull+gamma', '2-gamma', '2-weibull', '3-exponential', '3-gamma', '3-weibull', '4-exponential', '4-gamma', '4-weibull', '5-exponential', '5-gamma', '5-weibull', '6-exponential', '6-gamma', '6-weibull']] = None,
    within: str | None = None,
    elapsed: str | None = None,
    resamples: int = 199,
) -> WaitingTime:
    """One model of intervals: its uncertainty, its goodness of fit, and the chance of an event.

    Source: Erişoğlu, Çalış, Servi, Erişoğlu and Topaksu (2011). Times are in days, and chances are
    probabilities from 0 to 1.

    Parameters
    ----------
    min_interval
        Only intervals longer than this are kept. The paper uses 1d, to leave out aftershocks. Written
        like "1d".
    truncation
        Allow for the dropped intervals in the likelihood, or fit as if none were dropped, as the paper
        does. One of: model, ignore.
    cell_size
        Take intervals within cells of this longitude and latitude, such as 2,3; one number gives
        squares. In °.
    cell
        Use only the cell that holds this point. If left empty, the intervals of all cells are pooled.
    components
        The largest mixtures to fit; 1 for the single laws alone.
    starts
        Random starts for each mixture, besides those grown from the simpler models.
    seed
        Seed of the random numbers.
    threshold
        Take the intervals between events of at least this magnitude or class.
    model
        The model to examine. If left empty, the one with the lowest AIC that is not degenerate. One of:
        exponential, gamma, weibull, lognormal, bpt, 2-exponential, exponential+gamma,
        weibull+exponential, weibull+gamma, 2-gamma, 2-weibull, 3-exponential, 3-gamma, 3-weibull,
        4-exponential, 4-gamma, 4-weibull, 5-exponential, 5-gamma, 5-weibull, 6-exponential, 6-gamma,
        6-weibull.
    within
        The time ahead for which the chance is given; near the median interval if left empty. Written
        like "1d".
    elapsed
        Time already passed without an event. If left empty, that from the last event to the end of the
        period, and at least the minimum interval. Written like "1d".
    resamples
        Bootstrap samples behind the intervals, and behind p.

    Returns
    -------
    A WaitingTime, with finding(), plot(), to_frame() and to_json(), and: settings, notes, n, model,
    estimates, p, within, elapsed, chance, chance_interval, poisson_chance, observed_chance.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=7)
    >>> result = ql.waiting_time(chosen, threshold=7.5, model="exponential", within="30d", resamples=19)
    >>> round(result.chance, 2)
    0.27
    """

def forecast(
    catalog: Catalog,
    *,
    target_mag: float | None = None,
    learning_mag: float | None = None,
    cell_size: float | None = None,
    forecast: str | PathLike[str] | None = None,
    test_start: str | int | date | None = None,
    test_end: str | int | date | None = None,
    seed: int = 0,
    measure: Literal['roulette', 'area'] = 'roulette',
    reference_mag: float | None = None,
    reference_start: str | int | date | None = None,
    reference_decluster: Optional[Literal['gardner-knopoff', 'knopoff-kagan', 'uhrhammer']] = None,
    reference: str | PathLike[str] | None = None,
    main_shock_window: Literal['gardner-knopoff', 'knopoff-kagan', 'uhrhammer'] = 'gardner-knopoff',
    split_mag: float | None = None,
    shift: str | None = None,
    shifts: int = 199,
    map_every: str | None = None,
) -> MolchanTest:
    """Test whether a forecast beats betting on where earthquakes usually happen.

    Source: the Molchan (error) diagram (Molchan 1991), measured by Kossobokov's seismic roulette. Without a
    `forecast` file, a model of the kind of Kagan and Jackson (2000) is fitted. `mu` and `nu` are shares of
    space-time and of targets; area skill is 0.5 by chance and 1 at best; rates are targets a cell and map.

    Parameters
    ----------
    target_mag
        Lowest magnitude or class of the events to forecast.
    learning_mag
        Lowest magnitude or class of the events from which our model learns.
    cell_size
        Side of our model's cells. In degrees.
    forecast
        A CSEP gridded forecast, a table of daily maps or a list of alarms; else our model is fitted.
    test_start
        First moment of the test. Learning and the reference catalog end here. Written like
        "1991-01-01".
    test_end
        First moment after the test. Written like "1991-01-01".
    seed
        Seed of the random numbers.
    measure
        How an alarm is measured: by the reference epicentres inside it, or by its area. One of:
        roulette, area.
    reference_mag
        Lowest magnitude or class of the reference events.
    reference_start
        First moment of the reference catalog. Written like "1991-01-01".
    reference_decluster
        Keep only the main shocks of the reference catalog, by this window. One of: gardner-knopoff,
        knopoff-kagan, uhrhammer.
    reference
        A catalog file to take the reference events from, in place of the selected events.
    main_shock_window
        The window that tells main shocks from aftershocks among the targets. One of: gardner-knopoff,
        knopoff-kagan, uhrhammer.
    split_mag
        Targets above this magnitude, and the others, get curves of their own.
    shift
        The absurd control sets the maps against the targets of this much earlier. Written like "1d".
    shifts
        How many shifts make the control's band; 0 for none.
    map_every
        How long each of our model's maps holds: a day, where the test allows. Written like "1d".

    Returns
    -------
    A MolchanTest, with finding(), plot(), to_frame() and to_json(), and: settings, notes, kind,
    targets, main_shocks, sequences, verdict_p, outside, reference_events, curves, other_measure,
    control, parameters, target_events.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> japan = ql.select(events, box="128,148,28,48")
    >>> result = ql.forecast(japan, test_start="2011", test_end="2012", target_mag=6, shifts=19)
    >>> result.targets, round(result.curves[0].area_skill, 2)
    (45, 0.83)
    """

def csep(
    catalog: Catalog,
    *,
    target_mag: float | None = None,
    learning_mag: float | None = None,
    cell_size: float | None = None,
    forecast: str | PathLike[str] | None = None,
    test_start: str | int | date | None = None,
    test_end: str | int | date | None = None,
    seed: int = 0,
    forecast_years: float | None = None,
    against: str | PathLike[str] = 'uniform',
    against_years: float | None = None,
    count_variance: float | None = None,
    resamples: int | None = None,
) -> CsepTests:
    """Run the CSEP tests on a forecast of rates, and compare it with a second forecast.

    Source: the N, M, S and conditional L tests of Zechar, Gerstenberger and Rhoades (2010) and Werner and
    others (2011), the binary S test of Bayona and others (2022), and the T and W tests of Rhoades and others
    (2011). Without a `forecast` file, our smoothed seismicity is tested. Rates are expected numbers of events
    in the test; log-likelihoods and the information gain per target are in natural logarithms.

    Parameters
    ----------
    target_mag
        Lowest magnitude or class of the events to forecast.
    learning_mag
        Lowest magnitude or class of the events from which our model learns.
    cell_size
        Side of our model's cells. In degrees.
    forecast
        A CSEP gridded forecast, a table of daily maps or a list of alarms; else our model is fitted.
    test_start
        First moment of the test. Learning and the reference catalog end here. Written like
        "1991-01-01".
    test_end
        First moment after the test. Written like "1991-01-01".
    seed
        Seed of the random numbers.
    forecast_years
        The period that the file's rates are for. A file does not state it. In years.
    against
        The second forecast: a CSEP file, uniform, or smoothed for our smoothed seismicity.
    against_years
        The period of the second file, if it differs from the first's. In years.
    count_variance
        For the negative binomial N test. By default it is taken from the catalog before the test.
    resamples
        Catalogs drawn for each test: 100,000, or fewer for many targets.

    Returns
    -------
    A CsepTests, with finding(), plot(), to_frame() and to_json(), and: settings, notes, targets,
    sequences, expected, years, verdict_p, tests, information_gain, comparison, target_events.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> japan = ql.select(events, box="128,148,28,48")
    >>> result = ql.csep(japan, test_start="2005", test_end="2010", target_mag=6, resamples=1000)
    >>> result.targets, round(result.expected), round(result.information_gain, 1)
    (34, 42, 0.7)
    """

def epicentres(
    catalog: Catalog,
    *,
    projection: Optional[Literal['mercator', 'north', 'south']] = None,
    extent: str | Sequence[float] | None = None,
    markers: int = 10000,
    listed: int = 20,
    event: int | None = None,
) -> Epicentres:
    """The strongest events, and what a map of the selection shows.

    Source: the catalog's own locations, on Natural Earth's coastlines. Places are in degrees, and depths in
    km.

    Parameters
    ----------
    projection
        Mercator's map ends at 85°. Left unset, a polar map is chosen for a catalog round a pole. One
        of: mercator, north, south.
    extent
        The part of Mercator's map that is in view: W,E,S,N. Written like "W,E,S,N".
    markers
        How many of the strongest events in and near the view get one.
    listed
        How many of the strongest to list.
    event
        The number of an event to mark.

    Returns
    -------
    A Epicentres, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events,
    in_view, drawn, strongest.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=7)
    >>> result = ql.epicentres(chosen)
    >>> result.events
    492
    """

def check(
    catalog: Catalog,
) -> Check:
    """What would mislead an analysis of this catalog, and its completeness magnitude through time.

    Source: Ogata and Katsura (1993), Helmstetter, Kagan and Jackson (2006), Stepp (1972), and Wiemer and Baer
    (2000). Mc is in the catalog's own scale.

    Returns
    -------
    A Check, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events,
    complete_events, completeness, problems.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.check(events)
    >>> [problem.kind for problem in result.problems]
    ['network-change', 'missed-aftershocks', 'fixed-depths']
    """

def summary(
    catalog: Catalog,
) -> Summary:
    """The period, extent, ranges and count of the selected events.

    Source: the catalog itself. Depths are in km, the extent in degrees, and a year is 365.25 days.

    Returns
    -------
    A Summary, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events, start,
    end, years, extent, magnitude, depth_km, magnitude_step, event_types.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.summary(events)
    >>> result.events, round(result.years, 1)
    (48429, 41.5)
    """

def timeline(
    catalog: Catalog,
) -> Timeline:
    """The mean rate, the cumulative count and moment, and whether the background rate changed.

    Source: Kolmogorov's test, with the correction of Stephens (1970), and ETAS (Ogata 1988) for the verdict.
    The rate is per year, departures are in events, and the moment is in N·m.

    Returns
    -------
    A Timeline, with finding(), plot(), to_frame() and to_json(), and: settings, notes, events,
    events_per_year, departure, chance_departure, p, verdict_p, rate_test, moment_nm.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.timeline(chosen)
    >>> round(result.events_per_year, 1)
    118.9
    """

def section(
    catalog: Catalog,
    *,
    line: str | None = None,
    half_width: float | None = None,
    window: int = 200,
) -> Section:
    """The depths of the events along a line, and their b-value.

    Source: a projection on the great circle from A to B; b-positive is van der Elst's (2021). Lengths and
    depths are in km.

    Parameters
    ----------
    line
        Longitude and latitude of A, then of B. Written like "lon,lat,lon,lat".
    half_width
        How far from the line events are taken. In km.
    window
        How many complete events each node of b takes.

    Returns
    -------
    A Section, with finding(), plot(), to_frame() and to_json(), and: settings, notes, n, length_km,
    median_depth_km, median_depth_interval, greatest_depth_km, b, b_error, b_variation_p_value.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.section(events, line="135,39,146,38", half_width=100)
    >>> result.n
    402
    """

def activity(
    catalog: Catalog,
    *,
    width: str | None = None,
    shift: str | None = None,
    anchor: Literal['start', 'middle', 'end'] = 'middle',
) -> Activity:
    """Events in fixed or sliding windows, beside what a steady rate and aftershocks would give.

    Source: Sycheva, Bogomolov and Sychev (REFStat-Info), and ETAS (Ogata 1988) for the verdict. Counts
    are events per window.

    Parameters
    ----------
    width
        Length of a window, such as 10min, 30d or 1y. Written like "1d".
    shift
        Step between windows. Left empty, each starts where the last ends. Written like "1d".
    anchor
        The moment of its window at which a count is plotted. One of: start, middle, end.

    Returns
    -------
    A Activity, with finding(), plot(), to_frame() and to_json(), and: settings, notes, windows, mean,
    chance_range, outside, expected_outside, busiest, first_anchor, counts, verdict_p, rate_test.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.activity(chosen, width="1y")
    >>> round(result.mean, 1)
    118.9
    """

def rate_change(
    catalog: Catalog,
    *,
    split: str | int | date | None = None,
    mc: float | None = None,
    nearest: int | None = None,
    radius: float | None = None,
    spacing: float | None = None,
    width: str | None = None,
    resamples: int = 999,
    seed: int = 0,
) -> RateChange:
    """The map of the change of rate between two periods, with a limit that allows for aftershocks.

    Source: β of Matthews and Reasenberg (1988), positive for an increase; z of Habermann (1983), positive
    for a decrease; and ETAS (Ogata 1988) for the verdict. Radii are in km, and rates per day.

    Parameters
    ----------
    split
        When the second period begins; by default, the middle. Written like "1991-01-01".
    mc
        The lowest magnitude. Left unset, it is estimated, and only times complete from it are compared.
    nearest
        A node's circle is as wide as holds this many main shocks. In main shocks.
    radius
        One radius for every node. In km.
    spacing
        Distance between nodes. In degrees.
    width
        The length of the bins in which z counts events. Written like "1d".
    resamples
        Shuffles of time behind the limit.
    seed
        Seed of the random numbers.

    Returns
    -------
    A RateChange, with finding(), plot(), to_frame() and to_json(), and: settings, notes, mc, start,
    split, end, n_before, n_after, beta, z, limit, verdict_p, whole, places, nodes.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.rate_change(ql.select(events, min_mag=6.5), split="2000")
    >>> round(result.beta, 1)
    2.6
    """

def daily_cycle(
    catalog: Catalog,
    *,
    local_offset: float = 0,
    solar: bool = False,
) -> DailyCycle:
    """Events by hour of the day, with Schuster's test.

    Source: Schuster (1897). The amplitude is a share of the mean rate, and the peak is in hours.

    Parameters
    ----------
    local_offset
        0 for UTC, 9 for Japan, −8 for California. In h.
    solar
        Use mean solar time at each epicentre instead, as a wide region needs.

    Returns
    -------
    A DailyCycle, with finding(), plot(), to_frame() and to_json(), and: settings, notes, n, clock,
    counts, chance_range, amplitude, amplitude_error, peak_hour, schuster_p, clustered_p, verdict_p.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.daily_cycle(chosen, solar=True)
    >>> round(result.amplitude, 2)
    0.01
    """

def recurrence(
    catalog: Catalog,
    *,
    bin: float | None = None,
    histogram_bin: float | None = None,
    maxc_correction: float = 0.2,
    simulations: int = 2000,
    seed: int = 0,
    mc: float | None = None,
    mc_method: Literal['model', 'maxc', 'gft', 'stability', 'ks'] = 'model',
    estimator: Literal['tinti-mulargia', 'aki-utsu', 'b-positive', 'weichert'] = 'tinti-mulargia',
    fit_from: float | None = None,
    fit_to: float | None = None,
    resamples: int = 1000,
) -> Recurrence:
    """The frequency–magnitude distribution, its completeness magnitude and its slope.

    Source: Tinti and Mulargia (1987), Shi and Bolt (1982), Kijko and Smit (2012) and Weichert (1980). In
    lg N = a − bM, b is per unit of magnitude; `a_per_year` counts the events of one year. Mc changes through
    time, unless `mc` or `mc_method` is given.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    histogram_bin
        Width of the histogram's bins and spacing of the candidates for Mc: 0.1, or the step if coarser.
    maxc_correction
        Added to the fullest bin.
    simulations
        Catalogs simulated for a Kolmogorov–Smirnov p.
    seed
        Seed of the random numbers.
    mc
        One completeness magnitude or class; estimated if left empty.
    mc_method
        How Mc is estimated when it is not given: through time, or as one value by a classical method.
        One of: model, maxc, gft, stability, ks.
    estimator
        Which estimate is reported and drawn. One of: tinti-mulargia, aki-utsu, b-positive, weichert.
    fit_from
        First bin of the least-squares line: the fullest.
    fit_to
        Last bin of the least-squares line: the highest.
    resamples
        Bootstrap resamples of the events; an estimated Mc is found anew in each. 0 for none.

    Returns
    -------
    A Recurrence, with finding(), plot(), to_frame() and to_json(), and: settings, notes, n, mc,
    mc_method, completeness, mc_error, mc_interval, b, b_error, b_bootstrap_error, b_interval, a,
    a_per_year, a_error, rate_per_year, years, ks_p_value, estimates, least_squares.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.recurrence(events, mc=5.5)
    >>> round(result.b, 3), round(result.b_error, 3)
    (0.981, 0.008)
    """

def completeness(
    catalog: Catalog,
    *,
    bin: float | None = None,
    histogram_bin: float | None = None,
    maxc_correction: float = 0.2,
    simulations: int = 2000,
    seed: int = 0,
    resamples: int = 200,
) -> McComparison:
    """The completeness magnitude through time and by four classical methods, and which to believe.

    Source: Wiemer and Wyss (2000), Cao and Gao (2002), Woessner and Wiemer (2005), and Mizrahi, Nandan and
    Wiemer (2021). Magnitudes are in the catalog's scale.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    histogram_bin
        Width of the histogram's bins and spacing of the candidates for Mc: 0.1, or the step if coarser.
    maxc_correction
        Added to the fullest bin.
    simulations
        Catalogs simulated for a Kolmogorov–Smirnov p.
    seed
        Seed of the random numbers.
    resamples
        Bootstrap resamples of the events, for each method; an estimated Mc is found anew in each. 0 for
        none.

    Returns
    -------
    A McComparison, with finding(), plot(), to_frame() and to_json(), and: settings, notes, methods,
    model, completeness.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.completeness(events, resamples=0)
    >>> result.methods[0].mc
    5.4
    """

def b_series(
    catalog: Catalog,
    *,
    bin: float | None = None,
    histogram_bin: float | None = None,
    maxc_correction: float = 0.2,
    simulations: int = 2000,
    seed: int = 0,
    mc: float | None = None,
    mc_method: Literal['model', 'maxc', 'gft', 'stability', 'ks'] = 'model',
    min_events: int = 50,
    resamples: int = 50,
    window: int | None = None,
    shift: int | None = None,
) -> BSeries:
    """Mc and b through time, in sliding windows.

    Source: Tinti and Mulargia (1987) and van der Elst (2021). Windows are counted in events; b is per unit
    of magnitude.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    histogram_bin
        Width of the histogram's bins and spacing of the candidates for Mc: 0.1, or the step if coarser.
    maxc_correction
        Added to the fullest bin.
    simulations
        Catalogs simulated for a Kolmogorov–Smirnov p.
    seed
        Seed of the random numbers.
    mc
        One completeness magnitude or class; estimated if left empty.
    mc_method
        How Mc is estimated when it is not given: through time, or as one value by a classical method.
        One of: model, maxc, gft, stability, ks.
    min_events
        Fewest events at or above Mc that give an estimate; with fewer it is left blank.
    resamples
        Bootstrap resamples of each window or node; an estimated Mc is found anew in each. 0 for none.
    window
        Events in each window: about a thirtieth. In events.
    shift
        From one window to the next: a quarter of it. In events.

    Returns
    -------
    A BSeries, with finding(), plot(), to_frame() and to_json(), and: settings, notes, test, verdict_p,
    record_p, windows.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.b_series(events, mc=5.6, window=1000, shift=300)
    >>> round(result.windows[0].b, 2)
    0.89
    """

def b_map(
    catalog: Catalog,
    *,
    bin: float | None = None,
    histogram_bin: float | None = None,
    maxc_correction: float = 0.2,
    simulations: int = 2000,
    seed: int = 0,
    mc: float | None = None,
    mc_method: Literal['model', 'maxc', 'gft', 'stability', 'ks'] = 'model',
    min_events: int = 50,
    resamples: int = 50,
    sampling: Literal['nearest', 'radius'] = 'nearest',
    nearest: int = 250,
    radius: float | None = None,
    spacing: float | None = None,
) -> BMap:
    """Maps of b, its error and Mc.

    Source: Wiemer and Wyss (2002). Radii are in km; b is per unit of magnitude.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    histogram_bin
        Width of the histogram's bins and spacing of the candidates for Mc: 0.1, or the step if coarser.
    maxc_correction
        Added to the fullest bin.
    simulations
        Catalogs simulated for a Kolmogorov–Smirnov p.
    seed
        Seed of the random numbers.
    mc
        One completeness magnitude or class; estimated if left empty.
    mc_method
        How Mc is estimated when it is not given: through time, or as one value by a classical method.
        One of: model, maxc, gft, stability, ks.
    min_events
        Fewest events at or above Mc that give an estimate; with fewer it is left blank.
    resamples
        Bootstrap resamples of each window or node; an estimated Mc is found anew in each. 0 for none.
    sampling
        Whether a node takes its nearest events, or all within the radius. One of: nearest, radius.
    nearest
        Events that a node takes, if it takes the nearest. In events.
    radius
        The fixed radius; or how far the nearest events may lie before the node is left blank. In km.
    spacing
        Distance between nodes. In degrees.

    Returns
    -------
    A BMap, with finding(), plot(), to_frame() and to_json(), and: settings, notes, test, verdict_p,
    nodes.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, box=[120, 150, 20, 50])
    >>> result = ql.b_map(chosen, mc=5.5, resamples=0)
    >>> round(result.test.common_b, 1)
    0.9
    """

def b_compare(
    catalog: Catalog,
    *,
    bin: float | None = None,
    histogram_bin: float | None = None,
    maxc_correction: float = 0.2,
    simulations: int = 2000,
    seed: int = 0,
    mc: float | None = None,
    mc_method: Literal['model', 'maxc', 'gft', 'stability', 'ks'] = 'model',
    first: str | None = None,
    second: str | None = None,
    common_mc: bool = True,
    resamples: int = 1000,
) -> BComparison:
    """Whether b differs between two periods, regions or ranges of depth.

    Source: Utsu (1992). b is per unit of magnitude.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    histogram_bin
        Width of the histogram's bins and spacing of the candidates for Mc: 0.1, or the step if coarser.
    maxc_correction
        Added to the fullest bin.
    simulations
        Catalogs simulated for a Kolmogorov–Smirnov p.
    seed
        Seed of the random numbers.
    mc
        One completeness magnitude or class; estimated if left empty.
    mc_method
        How Mc is estimated when it is not given: through time, or as one value by a classical method.
        One of: model, maxc, gft, stability, ks.
    first
        The earlier half, or a period (1990..2000), depths (0..70km), a box (W,E,S,N), a circle
        (lon,lat,km) or a polygon. Written like "1990..2000".
    second
        All other events, or a period (1990..2000), depths (0..70km), a box (W,E,S,N), a circle
        (lon,lat,km) or a polygon. Written like "1990..2000".
    common_mc
        Fit both parts above the higher of their estimates of Mc.
    resamples
        Bootstrap resamples of the events; an estimated Mc is found anew in each. 0 for none.

    Returns
    -------
    A BComparison, with finding(), plot(), to_frame() and to_json(), and: settings, notes, parts,
    difference, difference_error, difference_interval, likelihood_ratio, delta_aic, p_value, verdict_p,
    record_p.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.b_compare(events, first="0..70km", mc=5.6)
    >>> round(result.difference, 2)
    -0.05
    """

def stationarity(
    catalog: Catalog,
    *,
    bin: float | None = None,
    series: Optional[Literal['magnitude', 'interval']] = None,
    lengths: str | Sequence[int] | None = None,
    shuffles: int | None = None,
    tolerance: float = 5,
    seed: int = 0,
) -> Stationarity:
    """Whether magnitudes or intervals are stationary, and over what window they are most nearly so.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). Lengths are in events; levels are distances
    between distribution functions, from 0 to 1.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    series
        Magnitudes, or intervals between successive events. Magnitudes if left empty and there are any.
        One of: magnitude, interval.
    lengths
        Lengths N in events, such as 100,500. If left empty, up to 150 of them, from short to long.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    tolerance
        The floor is where the level is this near its least. In %.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Stationarity, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p,
    n, levels, floor, stationary, p_value.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.stationarity(chosen, lengths=[200, 500], shuffles=19)
    >>> result.n
    4932
    """

def stationarity_parts(
    catalog: Catalog,
    *,
    bin: float | None = None,
    series: Optional[Literal['magnitude', 'interval']] = None,
    split: str | int | date | None = None,
    mc: float | None = None,
    seed: int = 0,
) -> TwoSamples:
    """The magnitudes or intervals of a catalog's halves, or of the parts before and after a date.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). The sup distance runs from 0 to 1, and the L1
    distance from 0 to 2.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    series
        Magnitudes, or intervals between successive events. Magnitudes if left empty and there are any.
        One of: magnitude, interval.
    split
        When the second part starts. Equal halves if left empty. Written like "1991-01-01".
    mc
        Where the recurrence lines start. If left empty, the higher of the two parts' own estimates.
    seed
        Seed of the random numbers.

    Returns
    -------
    A TwoSamples, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p,
    parts, sup_distance, l1_distance, ks_z, recurrence.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.stationarity_parts(chosen, split="2000", mc=6)
    >>> round(result.sup_distance.value, 3)
    0.024
    """

def stationarity_changes(
    catalog: Catalog,
    *,
    bin: float | None = None,
    series: Optional[Literal['magnitude', 'interval']] = None,
    length: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
) -> Changes:
    """When magnitudes or intervals changed: the gap between back-to-back samples through time.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). The length is in events; gaps are distances
    between distribution functions, from 0 to 1.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    series
        Magnitudes, or intervals between successive events. Magnitudes if left empty and there are any.
        One of: magnitude, interval.
    length
        Length N of each sample. If left empty, about a twentieth of the series. In events.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Changes, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p, n,
    length, peaks, limit.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.stationarity_changes(chosen, length=500, shuffles=19)
    >>> round(result.peaks[0].gap, 3)
    0.102
    """

def stationarity_crossing(
    catalog: Catalog,
    *,
    bin: float | None = None,
    series: Optional[Literal['magnitude', 'interval']] = None,
    length: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
) -> Crossing:
    """The distribution G of the gaps at one sample length, and the level at which it crosses 1 − ρ.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). The length is in events; the level runs from 0
    to 1.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    series
        Magnitudes, or intervals between successive events. Magnitudes if left empty and there are any.
        One of: magnitude, interval.
    length
        Length N of each sample. If left empty, about a twentieth of the series. In events.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Crossing, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p, n,
    length, level, stationary_level, index, shuffled_interval, p_value.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> chosen = ql.select(events, min_mag=6)
    >>> result = ql.stationarity_crossing(chosen, length=500, shuffles=19)
    >>> round(result.level, 3)
    0.07
    """

def stationarity_b(
    catalog: Catalog,
    *,
    bin: float | None = None,
    mc: float | None = None,
    window: int | None = None,
    step: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
    strongest: int = 8,
) -> BVariation:
    """b in sliding windows of events, beside the scatter that shuffled magnitudes give.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). Windows are counted in events; b is per unit
    of magnitude.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    mc
        Completeness magnitude or class; by maximum curvature if left empty.
    window
        Events at or above Mc in each window. If left empty, 1,000, unless the catalog is small or huge.
        In events.
    step
        How far each window is from the last. If left empty, 0.3 of a window. In events.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    seed
        Seed of the random numbers.
    strongest
        How many of the strongest events to mark.

    Returns
    -------
    A BVariation, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p, n,
    mc, b, b_error, scatter, shuffled_scatter, p_value, windows, strongest.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.stationarity_b(events, mc=5.6, window=1000, step=300)
    >>> round(result.scatter, 3)
    0.036
    """

def stationarity_autocorrelation(
    catalog: Catalog,
    *,
    bin: float | None = None,
    mc: float | None = None,
    window: int | None = None,
    step: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
    lags: int = 30,
) -> Autocorrelation:
    """The autocorrelation of b in sliding windows, by lag and by the length of the series.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). Lags are in steps of the window.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    mc
        Completeness magnitude or class; by maximum curvature if left empty.
    window
        Events at or above Mc in each window. If left empty, 1,000, unless the catalog is small or huge.
        In events.
    step
        How far each window is from the last. If left empty, 0.3 of a window. In events.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    seed
        Seed of the random numbers.
    lags
        No more than a third of the series is used. In steps.

    Returns
    -------
    A Autocorrelation, with finding(), plot(), to_frame() and to_json(), and: settings, notes,
    verdict_p, lags, p_value.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.stationarity_autocorrelation(events, mc=5.6, window=1000, step=300, lags=5)
    >>> len(result.lags)
    5
    """

def stationarity_waves(
    catalog: Catalog,
    *,
    bin: float | None = None,
    mc: float | None = None,
    window: int | None = None,
    step: int | None = None,
    shuffles: int | None = None,
    seed: int = 0,
) -> BWaves:
    """b in sliding windows fitted with two triangle waves, and how often shuffled catalogs fit as well.

    Source: Bliankinshtein, Orlov, Rodkin and Fedorov (2017). Periods are in steps of the window, and
    amplitudes in units of b.

    Parameters
    ----------
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    mc
        Completeness magnitude or class; by maximum curvature if left empty.
    window
        Events at or above Mc in each window. If left empty, 1,000, unless the catalog is small or huge.
        In events.
    step
        How far each window is from the last. If left empty, 0.3 of a window. In events.
    shuffles
        Shuffled copies that show what chance gives; 0 for none. If left empty, 19 to 199 by catalog
        size.
    seed
        Seed of the random numbers.

    Returns
    -------
    A BWaves, with finding(), plot(), to_frame() and to_json(), and: settings, notes, verdict_p, mean,
    long_wave, short_wave, explained, p_value, residual.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.stationarity_waves(events, mc=5.6, window=1000, step=300, shuffles=19)
    >>> round(result.mean, 2)
    1.0
    """

def tail(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
    resamples: int = 1000,
    seed: int = 0,
    magnitude: float | None = None,
) -> Tail:
    """The generalized Pareto law of the strongest events: the largest to expect, ξ and Mmax.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). The quantile, the scale and Mmax are
    magnitudes; rates are per year. With no threshold given, it fits main shocks in their complete periods.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    resamples
        Simulated samples behind the p-value; 0 for none.
    seed
        Seed of the random numbers.
    magnitude
        The magnitude whose chance within the horizon is asked; near the largest if left empty.

    Returns
    -------
    A Tail, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit, n, xi,
    xi_interval, scale, scale_interval, mmax, mmax_interval, quantile, quantile_interval, threshold,
    rate_per_year, rate_per_year_interval, largest, log_likelihood, goodness_p, hazard, hazards.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail(main_shocks, threshold=6.8, horizon="10y")
    >>> round(result.quantile, 2)
    8.99
    """

def tail_threshold(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
    resamples: int = 1000,
    seed: int = 0,
) -> ThresholdScan:
    """The mean excess, ξ, the quantile and Mmax against the threshold of the tail.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). Thresholds, the quantile and Mmax are
    magnitudes.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    resamples
        Simulated samples behind the p-value; 0 for none.
    seed
        Seed of the random numbers.

    Returns
    -------
    A ThresholdScan, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit,
    n, threshold, suggested_threshold, goodness_p, thresholds.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail_threshold(main_shocks, threshold=6.8, resamples=19)
    >>> result.n
    362
    """

def tail_maxima(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
    block: str | None = None,
) -> BlockMaxima:
    """The generalized extreme-value law of the largest events in equal time blocks.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). The location, the scale, the quantile
    and Mmax are magnitudes; blocks are in years.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    block
        Length of the time blocks; if left empty, a round one that gives at least 40. Written like "1d".

    Returns
    -------
    A BlockMaxima, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit,
    n, xi, xi_interval, scale, scale_interval, mmax, mmax_interval, quantile, quantile_interval,
    location, location_interval, block_years, empty_blocks, log_likelihood, pareto.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail_maxima(main_shocks, threshold=6.8, block="1y")
    >>> result.n, round(result.location, 2)
    (41, 7.79)
    """

def tail_history(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
) -> TailHistory:
    """ξ, the quantile and Mmax against the catalog's last year.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). The quantile and Mmax are magnitudes.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.

    Returns
    -------
    A TailHistory, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit,
    threshold, periods.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail_history(main_shocks, threshold=6.8)
    >>> round(result.periods[-1].largest, 1)
    9.1
    """

def tail_laws(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
    resamples: int = 1000,
    seed: int = 0,
) -> TailLaws:
    """Six rival laws of the tail ranked by AIC, the test for characteristic events, and Kijko–Sellevoll.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014), and Kijko and Sellevoll (1989). Mmax
    and its error are magnitudes.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    resamples
        Simulated samples behind the p-value; 0 for none.
    seed
        Seed of the random numbers.

    Returns
    -------
    A TailLaws, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit, n,
    threshold, largest, models, characteristic, pareto, kijko_sellevoll_mmax, kijko_sellevoll_error.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail_laws(main_shocks, threshold=6.8, resamples=19)
    >>> len(result.models)
    7
    """

def tail_regions(
    catalog: Catalog,
    *,
    threshold: float | None = None,
    fit_to: Optional[Literal['main-shocks', 'selection']] = None,
    horizon: str | None = None,
    probability: float = 0.9,
    bin: float | None = None,
    resamples: int = 1000,
    seed: int = 0,
    regions: str | None = None,
) -> RegionTails:
    """The tails of several regions, each with its generalized Pareto law.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). Quantiles and Mmax are magnitudes, and
    regions are in degrees.

    Parameters
    ----------
    threshold
        Lowest magnitude of the tail; suggested if left empty.
    fit_to
        main-shocks removes aftershocks, and counts each period only where it is complete; selection
        takes the events as they are. If left empty: main-shocks, unless a threshold is given. One of:
        main-shocks, selection.
    horizon
        The time ahead, τ: 10y, or the catalog's own length if it has no calendar. Written like "1d".
    probability
        The chance q that the largest event within the horizon stays below the quantile.
    bin
        Step to which magnitudes are rounded; 0 treats them as continuous. Detected if left empty.
    resamples
        Simulated samples behind the p-value; 0 for none.
    seed
        Seed of the random numbers.
    regions
        Up to 6 boxes, each name:W,E,S,N, with ; between. If left empty, well-known zones of a world
        catalog, or quarters of any other. Written like "name:W,E,S,N;…".

    Returns
    -------
    A RegionTails, with finding(), plot(), to_frame() and to_json(), and: settings, notes, size_limit,
    regions.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> main_shocks = ql.select(events, max_depth=70, decluster="knopoff-kagan")
    >>> result = ql.tail_regions(main_shocks, threshold=6.8, resamples=19)
    >>> len(result.regions) > 1
    True
    """

def cascade(
    catalog: Catalog,
    *,
    events: int = 50000,
    p: float = 0.6,
    r: float = 2.0,
    r_sigma: float = 0.3,
    x0: float = 1.0,
    r2: float = 0.0,
    a2: float = 100.0,
    r3: float = 0.0,
    a3: float = 250.0,
    r4: float = 0.0,
    a4: float = 600.0,
    drift: float = 0.0,
    cycles: float = 4.0,
    m0: float | None = None,
    largest: int | None = None,
    years: float = 30.0,
    seed: int = 0,
) -> Cascade:
    """Simulate the multiplicative cascade, and set it beside its theory and the catalog.

    Source: Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014). b is per unit of magnitude; p is a
    probability and r a ratio.

    Parameters
    ----------
    events
        How many events to simulate.
    p
        The chance that an event takes another step.
    r
        The mean factor by which a step multiplies X.
    r_sigma
        Scatter of r; 0 keeps it fixed.
    x0
        The size at which every event starts.
    r2
        Weight of the quadratic term, which bends the graph down.
    a2
        Scale of X in the quadratic term.
    r3
        Weight of the cubic term, the feedback that makes characteristic events.
    a3
        Scale of X in the cubic term.
    r4
        Weight of the quartic term, which ends the graph.
    a4
        Scale of X in the quartic term.
    drift
        How far p swings to either side in time.
    cycles
        How many times p swings during the run.
    m0
        Sets the constant in M = ⅔ lg X + constant; if left empty, the selection's Mc.
    largest
        How many of the largest events ξ is fitted to; 2% if left empty.
    years
        The time that the run stands for. In years.
    seed
        Seed of the random numbers.

    Returns
    -------
    A Cascade, with finding(), plot(), to_frame() and to_json(), and: settings, notes, b, b_error,
    theoretical_b, theoretical_beta, xi, xi_interval, characteristic, max_mag, windows, bends.

    Examples
    --------
    >>> import quakelens as ql
    >>> events = ql.read_catalog("gcmt")
    >>> result = ql.cascade(events, events=20_000, p=0.5, r=2)
    >>> round(result.theoretical_b, 2)
    1.5
    """
