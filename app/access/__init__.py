"""Who may use the server, and who may change what it stores."""

from app.access.roles import may_edit, require_editor

__all__ = ["may_edit", "require_editor"]
