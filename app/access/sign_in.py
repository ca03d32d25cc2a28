"""Signing in with the group's password."""

import hmac
import ipaddress
import re
from contextlib import suppress
from typing import Any

import flask
from flask_wtf.csrf import generate_csrf, validate_csrf
from wtforms import ValidationError

from app import config
from app.store.caches import shared_cache

MOST_ATTEMPTS = 5
_PAUSE_MINUTES = 5

sign_in = flask.Blueprint("sign_in", __name__)


def is_signed_in() -> bool:
    return bool(flask.session.get("signed_in"))


@sign_in.get("/sign-in")
def form(problem: str = "") -> str:
    facts = {"root": config.url_prefix(), "has_guests": config.switch("GUESTS"), "next": _destination()}
    return flask.render_template("sign_in.html", problem=problem, token=generate_csrf(), **facts)


@sign_in.post("/sign-in")
def attempt() -> Any:
    try:
        validate_csrf(flask.request.form.get("csrf_token"))
    except ValidationError:
        return form("The form had lapsed, or cookies are blocked. Try again."), 400
    attempts, origin = shared_cache("sign-in"), _network()
    # Counted before the password is looked at, so that guesses sent at once are all counted.
    with attempts.transact(retry=True):
        attempts.add(origin, 0, expire=60 * _PAUSE_MINUTES)
        count = attempts.incr(origin)
    if count > MOST_ATTEMPTS:
        return form(f"Too many attempts. Try again in {_PAUSE_MINUTES} minutes."), 429
    given = flask.request.form.get("password", "")
    if not hmac.compare_digest(given.encode(), config.text("PASSWORD").encode()):
        return form("That is not the password."), 401
    attempts.delete(origin, retry=True)
    flask.session.clear()
    flask.session.permanent = True
    flask.session["signed_in"] = True
    return flask.redirect(_destination(), 303)


@sign_in.post("/sign-out")
def sign_out() -> dict[str, str]:
    flask.session.clear()
    return {}


def _destination() -> str:
    """Where the visitor was going, if that is on this server."""
    wanted = flask.request.args.get("next", "")
    is_local = re.fullmatch(r"/(?![/\\])[^\x00-\x20\\]*", wanted)
    return config.url_prefix() + (wanted[1:] if is_local else "")


def _network() -> str:
    """The visitor's address, or for IPv6 the block of addresses that one visitor can hold."""
    address = flask.request.remote_addr or ""
    with suppress(ValueError):
        parsed = ipaddress.IPv6Address(address)
        return str(parsed.ipv4_mapped or ipaddress.IPv6Network((parsed, 64), strict=False))
    return address
