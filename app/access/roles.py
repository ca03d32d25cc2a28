import flask

from analytics.core import QuakelensError

GUESTS_CANNOT_EDIT = "Guests can look but not change anything; sign in to do this."


def may_edit() -> bool:
    """Whether the visitor may change what is stored. The command and running jobs always may."""
    return not (flask.has_request_context() and flask.g.get("is_guest"))


def require_editor() -> None:
    if not may_edit():
        raise QuakelensError(GUESTS_CANNOT_EDIT)


def visitor_id() -> str:
    """Tells one browser from another, so that they can take turns in the queue."""
    return str(flask.session.get("visitor") or flask.request.remote_addr)
