from analytics.recurrence.graph import recurrence
from app.figures.recurrence import frequency_magnitude
from app.view.page import Page, View

PAGE = Page(
    "/recurrence",
    "Recurrence graph",
    position=2,
    views=(
        View(
            "graph",
            "Graph",
            recurrence,
            charts=lambda result, options: [frequency_magnitude(result)],
            controls=("mc",),
            method="b = lg(1 + Δ/x)/Δ, where x is the mean magnitude above Mc (Tinti and Mulargia 1987).",
        ),
    ),
)
