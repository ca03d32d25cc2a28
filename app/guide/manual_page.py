"""The manual inside the dashboard, with a search. assets/pages/manual.js follows its links."""

import posixpath
import re

import flask
from dash import dcc, html
from dash.development.base_component import Component

from app.manual import FOLDER, Section, manual_pages
from app.pages import analysis_pages
from app.view.address import Address
from app.view.controls import hidden_setting
from app.view.manual_links import manual_address, manual_link
from app.view.page import Page
from app.view.render import message

_OPENING = "first-analysis"
_FIRST = (_OPENING, "zmap", "catalogs", "formats", "merging", "seminar", "methods")
_LAST = (
    "glossary",
    "references",
    "validation",
    "performance",
    "hosting",
    "upgrading",
    "architecture",
    "credits",
)
_LINK_OR_CODE = re.compile(r"^```.*?^```|`[^`\n]*`|(!?)\[([^\]]*)\]\(([^)#\s]*)#?([^)\s]*)\)", re.M | re.S)
_PICTURES = (".png", ".jpg", ".webp", ".svg")
_MOST_FOUND = 40

pictures = flask.Blueprint("manual", __name__)


@pictures.get("/manual/pictures/<path:name>")
def picture(name: str) -> flask.Response:
    return flask.send_from_directory(FOLDER, name) if name.endswith(_PICTURES) else flask.abort(404)


def _layout(address: Address) -> Component:
    name, section, words = (address.query.get(flag, "") for flag in ("page", "section", "find"))
    shown = "" if words else name or _OPENING
    if words:
        content = _search_results(words)
    elif shown in manual_pages():
        content = [_section(shown, part) for part in manual_pages()[shown]]
    else:
        content = [message("The manual has no such page; choose one from its contents.", "problem")]
    search = dcc.Input(
        id="manual-search",
        type="search",
        value=words,
        placeholder="Search",
        className="form-control form-control-sm",
    )
    label = html.Label("Search the manual", htmlFor="manual-search", className="visually-hidden")
    contents = html.Nav([label, search, *_contents(shown)], **{"aria-label": "Contents"})
    state = map(hidden_setting, ("page", "section", "find"), (name, section, words))
    return html.Div([contents, html.Article(content, className="ql-card"), *state], id="manual")


def _contents(shown: str) -> list[Component]:
    methods = [f"methods/{page.manual_name}" for page in analysis_pages().values()]
    first = [*_FIRST, *methods, *(name for name in manual_pages() if name.startswith("methods/"))]
    names = dict.fromkeys([*first, *(name for name in manual_pages() if name not in _LAST), *_LAST])
    return [
        manual_link(
            _title(name),
            name,
            className="ql-nested" if "/" in name else "",
            **({"aria-current": "page"} if name == shown else {}),
        )
        for name in names
        if name in manual_pages()
    ]


def _title(name: str) -> str:
    return _plain(manual_pages()[name][0].title)


def _plain(markdown: str) -> str:
    return " ".join(re.sub(r"\]\([^)]*\)|-{3,}|[][`*#|]", "", markdown).split())


def _section(name: str, section: Section) -> Component:
    text = _LINK_OR_CODE.sub(lambda found: _link_in_app(name, found), section.text)
    return html.Section(dcc.Markdown(text), **{"data-section": section.anchor})


def _link_in_app(name: str, found: re.Match[str]) -> str:
    """A link between files becomes one between pages; one to a file outside the manual, plain text."""
    is_picture, label, path, anchor = found.groups()
    if label is None or (path.startswith("http") and not is_picture):
        return found[0]
    target = posixpath.normpath(posixpath.join(posixpath.dirname(name), path)) if path else f"{name}.md"
    if target.endswith(_PICTURES) and (FOLDER / target).is_file():
        return f"{is_picture}[{label}]({Address(f'/manual/pictures/{target}').url})"
    page = target.removesuffix(".md")
    return f"[{label}]({manual_address(page, anchor).url})" if page in manual_pages() else label


def _search_results(words: str) -> list[Component]:
    """The sections that hold every word, those with most mentions first."""
    wanted, found = _folded(words).split()[:10], []
    for name, sections in manual_pages().items():
        for section in sections:
            counts = [
                _folded(section.text).count(word) + 10 * (word in _folded(section.title)) for word in wanted
            ]
            if counts and all(counts):
                found.append((-sum(counts), name, section))
    best = sorted(found, key=lambda one: one[0])[:_MOST_FOUND]
    rows = [_search_result(name, section, wanted[0]) for _, name, section in best]
    return [
        html.H2(f"Sections about “{words[:80]}”"),
        *(rows or [html.P("None. Try fewer or shorter words.")]),
    ]


def _search_result(name: str, section: Section, word: str) -> Component:
    text = _plain(section.text.partition("\n")[2])
    start = text.rfind(" ", 0, max(0, _folded(text).find(word) - 60)) + 1
    excerpt = f"{'… ' if start else ''}{text[start : start + 220].rpartition(' ')[0]} …"
    title = ": ".join(dict.fromkeys([_title(name), _plain(section.title)]))
    return html.P([manual_link(title, name, section.anchor), html.Br(), html.Small(excerpt)])


def _folded(text: str) -> str:
    """Few keyboards have the dash of "frequency–magnitude"."""
    return text.lower().replace("–", "-")


PAGE = Page(
    "/manual",
    "Manual",
    layout=_layout,
    register=lambda app: app.server.register_blueprint(pictures),
)
