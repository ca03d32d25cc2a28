"""What the page's tabs share."""

import json
from typing import Any

from dash import html
from dash.development.base_component import Component

from app.view.address import Address
from app.view.controls import button, icon
from app.view.links import link


def card(title: str, *content: Any, beside: Any = None, className: str = "") -> Component:
    header = html.Header([html.H2(title), beside])
    return html.Section([header, *content], className=f"ql-card ql-panel {className}")


def action_button(
    label: str, icon_name: str, action: str, kind: str, values: dict[str, str], **props: Any
) -> Component:
    """Posts `values`, and those of the controls in its `.ql-form`, to one of the page's routes."""
    return button(
        label, icon_name, kind, **{"data-action": action, "data-values": json.dumps(values)}, **props
    )


def link_button(label: str, icon_name: str, address: Address, kind: str = "outline-secondary") -> Component:
    return link([icon(icon_name), label], address, className=f"btn btn-sm btn-{kind}")


def drop_zone(title: str, text: str, *buttons: Component, **props: Any) -> Component:
    parts = [
        icon("cloud-arrow-up"),
        html.Strong(title),
        html.Div(buttons, className="ql-actions"),
        html.Small(text),
    ]
    return html.Div(parts, className="ql-drop", **props)


def problem_slot() -> Component:
    """Where assets/pages/catalogs.js says why an action or its job failed."""
    return html.Div(id="action-problem", className="ql-message ql-problem", role="alert")
