"""The signed cookie that remembers a visitor."""

import hashlib
import secrets
from datetime import timedelta

import flask
from flask.sessions import SecureCookieSessionInterface

from app import config
from app.store.atomic import replacing
from app.store.caches import shared_cache


class _Sessions(SecureCookieSessionInterface):
    def get_cookie_secure(self, app: flask.Flask) -> bool:
        return flask.request.is_secure


def set_up_sessions(server: flask.Flask) -> None:
    # A new password signs everybody out.
    server.secret_key = hashlib.sha256(f"{_secret()}{config.text('PASSWORD')}".encode()).hexdigest()
    server.session_interface = _Sessions()
    server.config.update(
        SESSION_COOKIE_NAME="quakelens_session",
        SESSION_COOKIE_PATH=config.url_prefix(),
        SESSION_COOKIE_HTTPONLY=True,
        SESSION_COOKIE_SAMESITE="Lax",
        SESSION_REFRESH_EACH_REQUEST=False,
        PERMANENT_SESSION_LIFETIME=timedelta(days=30),
        WTF_CSRF_TIME_LIMIT=None,
    )


def _secret() -> str:
    """Kept in the home, so that all workers agree on it and a restart signs nobody out."""
    path = config.folder("private") / "secret"
    with shared_cache("locks").transact(retry=True):
        if not path.is_file():
            with replacing(path) as scratch:
                scratch.write_text(secrets.token_hex(32))
    return path.read_text()
