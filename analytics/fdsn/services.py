"""The event services that may be called, and how each departs from the specification."""

from dataclasses import dataclass, replace
from urllib.parse import urlsplit

from analytics.core import QuakelensError

_STANDARD_PATH = "/fdsnws/event/1"


@dataclass(frozen=True)
class Service:
    name: str
    url: str
    """Without the closing /query."""
    title: str = ""
    format: str = "text"
    limit: int | None = None
    """Sent as `limit`, to a service that would otherwise cut its reply at a smaller number."""
    strict_bounds: bool = False
    """It leaves out events that lie exactly on a bound of magnitude or depth."""
    takes_longitudes: bool = True


KNOWN_SERVICES = (
    # Its text format has no event type.
    Service("USGS", f"https://earthquake.usgs.gov{_STANDARD_PATH}", "ComCat, worldwide", format="csv"),
    Service("ISC", f"https://www.isc.ac.uk{_STANDARD_PATH}", "the ISC Bulletin, worldwide"),
    Service("EMSC", f"https://www.seismicportal.eu{_STANDARD_PATH}", "Europe and worldwide", limit=20_000),
    Service("INGV", f"https://webservices.ingv.it{_STANDARD_PATH}", "Italy", limit=10_000),
    # It refuses `limit`, and compares longitudes from 0° to 360°, which empties a box that crosses 0°.
    Service(
        "GeoNet",
        f"https://service.geonet.org.nz{_STANDARD_PATH}",
        "New Zealand",
        strict_bounds=True,
        takes_longitudes=False,
    ),
)


def parse_services(text: str) -> list[Service]:
    """Read a list such as `USGS,GFZ=https://geofon.gfz.de`. Empty means all known ones; `none`, none."""
    if not text.strip():
        return list(KNOWN_SERVICES)
    entries = [] if text.strip().lower() == "none" else text.split(",")
    return [_service(entry) for entry in entries if entry.strip()]


def _service(entry: str) -> Service:
    name, _, url = (part.strip() for part in entry.partition("="))
    known = next((service for service in KNOWN_SERVICES if service.name.lower() == name.lower()), None)
    if known and not url:
        return known
    if not name or not url.startswith(("http://", "https://")):
        names = ", ".join(service.name for service in KNOWN_SERVICES)
        raise QuakelensError(f"The FDSN service {entry.strip()!r} is neither one of {names} nor NAME=URL.")
    url = url.rstrip("/").removesuffix("/query")
    url += "" if urlsplit(url).path else _STANDARD_PATH
    return replace(known, url=url) if known else Service(name, url)
