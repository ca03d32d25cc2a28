"""Who may use the server, and who may change what it stores."""

from app.access.roles import GUESTS_CANNOT_EDIT, may_edit, require_editor, visitor_id

__all__ = ["GUESTS_CANNOT_EDIT", "may_edit", "require_editor", "visitor_id"]
