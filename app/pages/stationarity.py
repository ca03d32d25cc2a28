from analytics.stationarity.levels import stationarity
from app.figures.stationarity.levels import index_chart, level_chart
from app.view.page import Page, View

_PAPER = """

Bliankinshtein, Orlov, Rodkin and Fedorov (2017). On the estimation of stationary level of earthquake
catalogs. *Keldysh Institute Preprints* 40. doi:10.20948/prepr-2017-40."""

_LEVEL = """
The gap ρ(N, k) is the largest difference between the distribution functions of the two back-to-back samples
of N values that start at event k. It is found for every k. With G the distribution function of these gaps,
the **self-consistent level** ρ\\* solves G(ρ) = 1 − ρ. For a stationary series Kolmogorov's law K gives ε\\*,
which solves 1 − K(ε√(N/2)) = ε. The **index** is J = ρ\\*/ε\\*.

The floor is the unbroken run of lengths where ρ\\* is within the tolerance of its least value. Its lower end
is the **best window** and its width the **horizon**; both are turned into time at the mean rate of events.

ε\\* assumes continuous values and many independent samples, so J = 1 is no test. The verdict comes from
shuffled copies of the series. The band holds 95% of them at each length. The **5% limit** allows for looking
at many lengths: only 5% of stationary series cross it anywhere."""

PAGE = Page(
    "/stationarity",
    "Stationarity",
    position=3,
    views=(
        View(
            "level",
            "Level",
            stationarity,
            charts=lambda result, options: [level_chart(result), index_chart(result)],
            controls=("series", "lengths", "shuffles"),
            method=_LEVEL + _PAPER,
        ),
    ),
)
