import flask

from analytics.core import QuakelensError


def may_edit() -> bool:
    """Whether the visitor may change what is stored. The command and running jobs always may."""
    return not (flask.has_request_context() and flask.g.get("is_guest"))


def require_editor() -> None:
    if not may_edit():
        raise QuakelensError("Guests can look but not change anything; sign in to do this.")
