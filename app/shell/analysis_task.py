"""A slow view as a job. The result goes to the shared cache, from which the page draws it."""

from typing import Any

from analytics.core import Result, report_progress
from analytics.core.progress import Listener, current_listener, listening
from app.jobs.tasks import task
from app.pages import view_request
from app.store.compiled import ask_for_page, mark_compiled, needs_compiling
from app.store.results import keep_result, require_kept
from app.store.selections import prepare_selection
from app.view.address import Address
from app.view.request import ViewRequest


@task("analysis", edits=False)
def compute_view(address: dict[str, Any]) -> str:
    request = view_request(Address.from_json(address))
    outer = current_listener()

    def keep_partial(result: Result) -> None:
        keep_result(request.partial_key, result)
        outer.on_partial(result)

    if needs_compiling(request.view.analysis):
        ask_for_page(request.page.path)
        report_progress(0, "Compiling this analysis, on the first start only")
    prepare_selection(request.address.catalog_id, request.selection)
    with listening(Listener(outer.on_progress, keep_partial)):
        finding = request.result().finding()
    mark_compiled(request.view.analysis.name)
    require_kept(request.key)
    return finding


def analysis_job(request: ViewRequest) -> dict[str, Any]:
    return compute_view.job(request.address.to_json(), request.key)
