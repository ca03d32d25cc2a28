"""A talk of the main findings on any catalog."""

from collections.abc import Mapping
from datetime import date

from analytics.core import QuakelensError
from app import config
from app.jobs.stages import in_stages
from app.pages import view_request
from app.seminar.questions import QUESTIONS, Question
from app.store.views import LONGEST_NAME, LONGEST_TEXT, SavedView, Slide, TextSlide
from app.view.address import Address
from app.view.request import following


def report_slides(query: Mapping[str, str]) -> tuple[str, list[Slide]]:
    """The title and the slides, not yet stored. Questions that these events cannot answer are listed last."""
    query = following(query)
    events = Address("/", query).events()
    asked = [question for group in QUESTIONS.values() for question in group if question.in_report]
    answers = in_stages(lambda question: _answer(question, query), asked, [one.text for one in asked])
    first, last = (events.time_text(time, "day") for time in events.period_us)
    about = f"{len(events):,} events, {first} to {last}\nQuakelens {config.version()}, {date.today()}"
    slides: list[Slide] = [TextSlide(name=events.name[:LONGEST_NAME], style="title", text=about)]
    slides += [answer for answer in answers if isinstance(answer, SavedView)]
    if refusals := [answer for answer in answers if isinstance(answer, str)]:
        slides.append(
            TextSlide(name="What these events cannot tell", text="\n".join(refusals)[:LONGEST_TEXT])
        )
    return f"Report on {events.name}"[:LONGEST_NAME], slides


def _answer(question: Question, query: Mapping[str, str]) -> SavedView | str:
    """The view, or a line that says why there is none."""
    try:
        request = view_request(Address(question.path, {**query, "view": question.view}))
        for warning in request.result().warnings:
            if question.cure and warning.cure == question.cure:
                changes = {flag: text for flag, text in warning.changes.items() if text}
                request = view_request(Address(question.path, {**request.address.query, **changes}))
        titles = [chart.title for chart in request.charts(request.result())]
    except QuakelensError as error:
        return f"- {question.text} {error}"
    shown = next((place for place, title in enumerate(titles) if title.startswith(question.figure)), 0)
    return SavedView(name=question.text, figures=[shown], titles=titles, **request.pinned_address().to_json())
