"""Serving behind a reverse proxy, and under a path prefix."""

from collections.abc import Iterable
from typing import Any
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from werkzeug.middleware.proxy_fix import ProxyFix
from werkzeug.utils import redirect

from app import config


def behind_proxy(application: WSGIApplication) -> Any:
    """Works whether or not the proxy takes the prefix off the path."""
    prefix = config.url_prefix().rstrip("/")

    def under_prefix(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        path = environ.get("SCRIPT_NAME", "") + environ.get("PATH_INFO", "")
        if prefix and path == prefix:
            query = environ.get("QUERY_STRING", "")
            return redirect(f"{prefix}/?{query}".removesuffix("?"))(environ, start_response)
        environ["SCRIPT_NAME"] = prefix
        environ["PATH_INFO"] = path.removeprefix(prefix) if path.startswith(f"{prefix}/") else path
        return application(environ, start_response)

    proxies = config.number("PROXIES", 0)
    return ProxyFix(under_prefix, x_for=proxies, x_proto=min(proxies, 1), x_host=min(proxies, 1))
