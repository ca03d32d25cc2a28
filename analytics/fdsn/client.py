"""One request to an event service, with its retries."""

import re
import time
from collections.abc import Callable
from contextlib import suppress
from email.utils import parsedate_to_datetime
from urllib.parse import urlencode, urljoin, urlsplit

import requests
from urllib3.exceptions import ReadTimeoutError

from analytics.core import QuakelensError
from analytics.fdsn.query import Parameters
from analytics.fdsn.replies import Reply, parse_reply
from analytics.fdsn.services import Service

PAUSES_S = (1, 3, 10, 30)
TIMEOUTS_S = (15, 120)
"""To connect, and to wait for the next bytes."""
_LONGEST_PAUSE_S = 300
_LARGEST_REPLY = 200 * 2**20
_MOST_REDIRECTS = 4
_TOO_MANY = re.compile(
    r"exceed\w* .{0,30}(limit|maximum)|too (many|large|much)|more than [\d,]+ events", re.IGNORECASE
)


class TooMuchError(Exception):
    """The service will not send so many events at once."""


class _PassingError(Exception):
    """A failure that may be over by the next try."""

    def __init__(self, reason: str, pause_s: float = 0.0, timed_out: bool = False) -> None:
        super().__init__(reason)
        self.pause_s = pause_s
        self.timed_out = timed_out


class Client:
    def __init__(self, service: Service, session: requests.Session, say: Callable[[str], None]) -> None:
        self.service = service
        self.not_found = 0
        """How often the service answered 404: for some that means no events, but so does a wrong URL."""
        self._session = session
        self._say = say
        self._format = service.format
        self._has_answered = False

    def fetch(self, parameters: Parameters, is_long: bool) -> Reply:
        """The events that match. If a period that `is_long` times out, it counts as too much."""
        pauses = iter(PAUSES_S)
        while True:
            try:
                return self._try(parameters)
            except _PassingError as failure:
                if failure.timed_out and is_long:
                    raise TooMuchError from None
                pause_s = next(pauses, None)
                if pause_s is None or failure.pause_s > _LONGEST_PAUSE_S:
                    raise QuakelensError(f"{self.service.name} {failure}. Try again later.") from None
                pause_s = max(pause_s, round(failure.pause_s))
                self._say(f"{self.service.name} {failure}; trying again in {pause_s} s")
                time.sleep(pause_s)

    def _try(self, parameters: Parameters) -> Reply:
        limit = {"limit": str(self.service.limit)} if self.service.limit else {}
        query = urlencode({**parameters, **limit, "format": self._format}, safe=":")
        response, body = self._get(f"{self.service.url}/query?{query}")
        status = response.status_code
        if status in (204, 404):
            self.not_found += status == 404
            return Reply()
        if status == 200:
            try:
                reply = parse_reply(body)
            except ValueError:
                if _TOO_MANY.search(_explanation(body)):
                    raise TooMuchError from None
                raise _PassingError("sent something that is not a list of events") from None
            self._has_answered = True
            return reply
        explanation = _explanation(body)
        if status == 413 or (status == 400 and _TOO_MANY.search(explanation)):
            raise TooMuchError
        if status in (408, 429, 500, 502, 503, 504):
            raise _PassingError(f"is busy or down (HTTP {status})", _asked_pause_s(response), status == 504)
        # QuakeML is the one format that every service must have.
        if "format" in explanation.lower() and self._format != "xml" and not self._has_answered:
            self._format = "xml"
            return self._try(parameters)
        raise QuakelensError(f"{self.service.name} refused the request (HTTP {status}): {explanation[:200]}")

    def _get(self, url: str) -> tuple[requests.Response, bytes]:
        try:
            for _ in range(_MOST_REDIRECTS):
                with self._session.get(url, stream=True, allow_redirects=False, timeout=TIMEOUTS_S) as answer:
                    if not answer.is_redirect:
                        return answer, _body(answer)
                    url = self._redirected(url, answer.headers["Location"])
        except requests.RequestException as error:
            if isinstance(error, requests.ReadTimeout) or isinstance(error.__context__, ReadTimeoutError):
                raise _PassingError("did not answer in time", timed_out=True) from None
            raise _PassingError("could not be reached, or broke off its reply") from None
        raise QuakelensError(f"{self.service.name} redirects the request in circles.")

    def _redirected(self, url: str, location: str) -> str:
        """The new URL, if it is on the same host and port, or the same host's secure twin."""
        with suppress(ValueError):
            old, new = urlsplit(url), urlsplit(urljoin(url, location))
            if new.netloc.lower() == old.netloc.lower() and new.scheme in (old.scheme, "https"):
                return new.geturl()
        raise QuakelensError(
            f"{self.service.name} redirects to {location.split('?')[0][:100]}, which is not among the "
            "configured services. If it has moved, give its new URL in QUAKELENS_FDSN_SERVICES."
        )


def _body(response: requests.Response) -> bytes:
    body = bytearray()
    for block in response.iter_content(2**16):
        body += block
        if len(body) > _LARGEST_REPLY:
            raise TooMuchError
    return bytes(body)


def _explanation(body: bytes) -> str:
    """The start of an error document, without the usage and the echoed request that the standard adds."""
    text = re.sub(r"<[^<>]*>", " ", body[:2_000].decode("utf-8", "replace"))
    return " ".join(re.split(r"Usage details|\nRequest:", text)[0].split()) or "no reason given."


def _asked_pause_s(response: requests.Response) -> float:
    rate_limit = response.headers.get("X-RateLimit-Reset", "") if response.status_code == 429 else ""
    asked = response.headers.get("Retry-After", rate_limit).strip()
    if asked.isdecimal():
        return float(asked)
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(asked).timestamp() - time.time()
    return 0.0
