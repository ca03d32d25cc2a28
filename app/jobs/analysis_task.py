"""A slow view as a job. The result goes to the shared cache, from which the page draws it."""

from typing import Any

from analytics.core import Result
from analytics.core.progress import Listener, current_listener, listening
from app.jobs.tasks import task
from app.store.results import keep_result
from app.view.address import Address
from app.view.request import ViewRequest


@task("analysis", edits=False)
def compute_view(address: dict[str, Any]) -> str:
    request = ViewRequest.at(Address.from_json(address))
    outer = current_listener()

    def keep_partial(result: Result) -> None:
        keep_result(request.partial_key, result)
        outer.on_partial(result)

    with listening(Listener(outer.on_progress, keep_partial)):
        return request.result().finding()


def analysis_job(request: ViewRequest) -> dict[str, Any]:
    return compute_view.job(request.address.to_json(), request.key)
