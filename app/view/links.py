from typing import Any

from dash import html
from dash.development.base_component import Component

from app.view.address import Address


def link(content: Any, address: Address, **props: Any) -> Component:
    """A link that the dashboard follows without loading the page again."""
    return html.A(content, href=address.url, **{"data-internal": ""}, **props)
