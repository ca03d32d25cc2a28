"""Asks the server what a browser would, without one, for tests of hosting and for simulated users."""

import json
import re
import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, urlsplit

import requests

# A browser's pace.
_POLL_SECONDS = 0.25


def address_of(url: str) -> dict[str, Any]:
    parts = urlsplit(url)
    return {"path": parts.path, "query": dict(parse_qsl(parts.query))}


def text_of(component: Any, element_id: str = "") -> str:
    """The text in Dash's JSON for a component, or in the element within it that has this id."""
    if isinstance(component, list):
        return "".join(text_of(child, element_id) for child in component)
    if isinstance(component, dict):
        props = component.get("props", {})
        return text_of(props.get("children"), "" if props.get("id") == element_id else element_id)
    return "" if element_id or component is None else str(component)


class Client:
    def __init__(self, server_url: str, password: str | None = None) -> None:
        self.url = server_url
        self.session = requests.Session()
        if password is not None:
            self.sign_in(password).raise_for_status()
        self.page_id = ""

    def sign_in(self, password: str, query: str = "") -> requests.Response:
        self.session.get(f"{self.url}/sign-in")
        form = {"password": password, "csrf_token": self.session.cookies["quakelens_csrf"]}
        return self.session.post(f"{self.url}/sign-in{query}", data=form, allow_redirects=False)

    def load_page(self) -> None:
        settings = re.search(r'id="_dash-config"[^>]*>(.*?)</script>', self.session.get(f"{self.url}/").text)
        assert settings
        self.page_id = json.loads(settings[1])["end_id"]

    def send(self, method: str, path: str, **request: Any) -> requests.Response:
        if not self.page_id:
            self.load_page()
        token = self.session.cookies.get("quakelens_csrf") or ""
        return self.session.request(method, self.url + path, headers={"X-CSRFToken": token}, **request)

    def call(self, outputs: list[str], inputs: Mapping[str, Any], **handles: str) -> dict[str, Any]:
        """Run the callback with these outputs and inputs, each written id.property."""

        def spec(name: str) -> dict[str, str]:
            return dict(zip(("id", "property"), name.split("."), strict=True))

        body = {
            "output": f"..{'...'.join(outputs)}.." if outputs[1:] else outputs[0],
            "outputs": list(map(spec, outputs)) if outputs[1:] else spec(outputs[0]),
            "inputs": [{**spec(name), "value": value} for name, value in inputs.items()],
            "changedPropIds": list(inputs)[:1],
        }
        if not self.page_id:
            self.load_page()
        query = {"endId": self.page_id, **handles}
        response = self.send("POST", "/_dash-update-component", json=body, params=query, timeout=300)
        response.raise_for_status()
        return response.json() if response.content else {}

    def draw(self, url: str) -> tuple[Any, dict[str, Any] | None]:
        """The view's body, and the job that it waits for."""
        inputs = {"address.data": address_of(url), "theme.data": "light"}
        inputs |= {"job-outcome.data": {}, "job-partial.data": {}}
        answer = self.call(["view-body.children", "drawn.data"], inputs)["response"]
        return answer.get("view-body", {}).get("children"), answer["drawn"]["data"]["job"]

    def page_text(self, url: str) -> str:
        """The page as it is laid out, before any result."""
        answer = self.call(["side-panel.children", "page.children"], {"route.data": address_of(url)})
        return text_of(answer["response"]["page"]["children"])

    def finding(self, url: str) -> str:
        """What the view says once it is ready, whether a finding or a message."""
        body, job = self.draw(url)
        if job:
            if error := self.wait(self.start(job)).get("error"):
                return str(error)
            body, _ = self.draw(url)
        return text_of(body, "finding") or text_of(body)

    def start(self, job: Mapping[str, Any]) -> dict[str, str]:
        started = self.call(["job-ended.data"], {"job-started.data": job})
        return {name: started[name] for name in ("cacheKey", "job")}

    def start_analysis(self, url: str) -> dict[str, str]:
        return self.start({"task": "analysis", "arguments": address_of(url), "key": url})

    def poll(self, handles: Mapping[str, str]) -> tuple[dict[str, Any], dict[str, Any]]:
        """The job's progress and its outcome; either is empty while there is none."""
        answer = self.call(["job-ended.data"], {"job-started.data": None}, **handles)
        ended = answer.get("response", {}).get("job-ended", {}).get("data", {})
        return answer.get("progress", {}).get("job-progress.data", {}), ended

    def wait(self, handles: Mapping[str, str], seconds: float = 300) -> dict[str, Any]:
        deadline = time.monotonic() + seconds
        while (asked := time.monotonic()) < deadline:
            if ended := self.poll(handles)[1]:
                return ended
            time.sleep(max(0, asked + _POLL_SECONDS - time.monotonic()))
        raise TimeoutError(f"The job did not end: {self.poll(handles)[0]}")

    def cancel(self, handles: Mapping[str, str]) -> None:
        self.call(["job-stop.id"], {"job-stop.data": 1}, cancelJob=handles["job"])
