"""How the Procfile runs gunicorn."""

import os
import sys
from typing import Any

import app.config
from analytics.core import QuakelensError
from app.access.exposure import check_listening, may_be_public

_host = app.config.text("HOST", "0.0.0.0" if may_be_public() else "127.0.0.1")

bind = f"{f'[{_host}]' if ':' in _host else _host}:{os.environ.get('PORT', '8050')}"
workers = int(os.environ.get("WEB_CONCURRENCY", "2"))
threads = 8
worker_class = "gthread"
# Longer than a proxy or a reader usually idles: a request sent just as the connection closes is lost.
keepalive = 75
timeout = 120
graceful_timeout = 10
control_socket_disable = True


def on_starting(server: Any) -> None:
    try:
        for address in server.cfg.address:
            if isinstance(address, tuple):
                check_listening(address[0])
    except QuakelensError as error:
        print(f"quakelens: {error}", file=sys.stderr)
        sys.exit(2)
    if not may_be_public():
        server.log.warning("QUAKELENS_PASSWORD is not set, so only this machine is served.")
