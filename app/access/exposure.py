"""A server without a password stays on loopback, unless its owner says otherwise."""

import ipaddress

from analytics.core import QuakelensError
from app import config


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost" or host.lower().endswith(".localhost")


def may_be_public() -> bool:
    return bool(config.text("PASSWORD")) or config.switch("NO_PASSWORD")


def check_listening(host: str) -> None:
    if not is_loopback(host) and not may_be_public():
        raise QuakelensError(
            f"Listening on {host} would let anyone on the network read and delete catalogs. Set "
            "QUAKELENS_PASSWORD, or allow it with --no-password (or QUAKELENS_NO_PASSWORD=1)."
        )
