from typing import Any

from analytics import analyse
from analytics.recurrence.simulation import incomplete_catalog
from benchmarks.comparison import Comparison, Race

_EVENTS = 34_000
_SIMULATIONS = 2_000


def _kolmogorov_smirnov() -> Race:
    from seismostats.analysis import estimate_mc_ks

    catalog = incomplete_catalog(_EVENTS)

    def ours() -> Any:
        return analyse("recurrence", catalog, mc_method="ks", simulations=_SIMULATIONS, resamples=0)

    def agree(result: Any, answer: tuple[float, dict[str, Any]]) -> bool:
        mc, found = answer
        # Two simulated p differ by at most four standard errors.
        same_p = abs(result.ks_p_value - found["p_values"][-1]) < 4 * (0.5 / _SIMULATIONS) ** 0.5
        return bool(abs(result.mc - mc) < 1e-9 and abs(result.b - found["best_b_value"]) < 1e-9 and same_p)

    return Race(ours, lambda: estimate_mc_ks(catalog.magnitude, 0.1, n=_SIMULATIONS), agree)


COMPARISONS = [
    Comparison(
        f"Kolmogorov–Smirnov Mc, {_EVENTS:,} events, {_SIMULATIONS:,} simulations",
        "SeismoStats",
        _kolmogorov_smirnov,
        target=100,
    )
]
