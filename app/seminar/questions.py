"""What a newcomer asks, and the view that answers. Start lists them all, and Report answers the main ones."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Question:
    text: str
    terms: str
    """The field's names for the answer."""
    path: str
    view: str
    in_report: bool = False
    figure: str = ""
    """How the title of the report's figure begins, if that is not the view's first."""
    cure: str = ""
    """The button of a warning that the report presses, if the view shows it."""


QUESTIONS: dict[str, tuple[Question, ...]] = {
    "The catalog": (
        Question("Where are the events?", "Map of epicentres", "/", "epicentres", True),
        Question("What could mislead me?", "Completeness, blasts, mixed scales", "/", "check", True),
        Question("How deep are they?", "Depth section", "/", "section"),
        Question("Are there more by day or by night?", "Daily cycle", "/", "daily-cycle"),
    ),
    "Sizes": (
        Question("How do small and large events compare in number?", "b-value", "/recurrence", "graph", True),
        Question("Did their sizes change?", "b-value through time", "/recurrence", "time", True),
        Question("Do sizes differ from place to place?", "Map of the b-value", "/recurrence", "maps"),
        Question("How large an earthquake should we expect?", "Peaks over threshold", "/tail", "fit", True),
    ),
    "Time": (
        Question(
            "Did the rate change?", "Cumulative count, background rate", "/", "timeline", True, "Cumulative"
        ),
        Question("Where did it change?", "Map of rate change, β and z", "/", "rate-change"),
        Question("Was there an unusual burst or silence?", "Quiescence", "/distributions", "bursts"),
        Question("How long until the next event?", "Inter-event times", "/distributions", "waiting"),
    ),
    "Aftershocks and forecasts": (
        Question(
            "How fast did the aftershocks fade?",
            "Omori–Utsu law",
            "/aftershocks",
            "sequence",
            True,
            cure="Open that sequence",
        ),
        Question("How many more will come?", "Aftershock forecast", "/aftershocks", "forecast"),
        Question("Which events are aftershocks?", "Clusters, declustering", "/aftershocks", "clusters"),
        Question("Is a forecast better than chance?", "Molchan diagram, CSEP tests", "/forecast", "diagram"),
    ),
}
