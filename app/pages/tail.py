from dash.development.base_component import Component

from analytics.core import Settings
from analytics.tail.estimates import TailResult
from analytics.tail.pareto import tail
from app.figures.tail.pareto import pareto_charts
from app.view.controls import change_button
from app.view.page import Page, View

_PAPER = "Rodkin, Pisarenko, Ngo Thi Lu and Rukavishnikova (2014), *Geodynamics & Tectonophysics* 5, 893–904"

_FIT = f"""
Main shocks above h follow the generalized Pareto law F(m) = 1 − (1 + ξ(m − h)/s)^(−1/ξ), fitted by maximum
likelihood with ξ > −1. For binned magnitudes, h is the lowest bin's lower edge and the likelihood is that
of the bins.

At λ such events a year, the largest of the next τ years stays with probability q below
**Q = h + (s/ξ)((λτ/ln(1/q))^ξ − 1)**. For ξ < 0 the law ends at Mmax = h − s/ξ. Q is stable; Mmax is not.

Intervals and bands are 95% profile-likelihood intervals in ξ, s and λ together, widened for small samples.
They take the law and the threshold as given. The p-value compares the Kolmogorov distance with that of
samples drawn from the fit and fitted anew.

{_PAPER}.
"""


def _offer_to_decluster(result: TailResult, options: Settings) -> list[Component]:
    offer = change_button(
        "Not declustered: keep main shocks", {"decluster": "knopoff-kagan"}, "exclamation-triangle"
    )
    return [offer] if result.could_decluster else []


PAGE = Page(
    "/tail",
    "Tail",
    position=5,
    views=(
        View(
            "fit",
            "Pareto fit",
            tail,
            charts=lambda result, options: pareto_charts(result),
            controls=("threshold", "horizon", "probability", "magnitude"),
            actions=_offer_to_decluster,
            method=_FIT,
        ),
    ),
)
