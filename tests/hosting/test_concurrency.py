import time
from concurrent.futures import ThreadPoolExecutor

from analytics import analyse, read_catalog, select
from benchmarks.client import Client
from benchmarks.live_server import live_server


def test_four_clients_with_200_jobs_at_once_each_get_their_own_answers(home):
    depths = [[20 + 4 * job + client for job in range(50)] for client in range(4)]

    def run_all(url, own_depths):
        client = Client(url)
        running = {d: client.start_analysis(f"/recurrence?mc=5.5&max-depth={d}") for d in own_depths}
        outcomes = {}
        while running:
            for depth in list(running):
                if ended := client.poll(running[depth])[1]:
                    outcomes[depth] = ended
                    del running[depth]
            time.sleep(1)
        return outcomes

    with live_server(home, gunicorn=True) as server, ThreadPoolExecutor(4) as clients:
        answers = list(clients.map(run_all, [server.url] * 4, depths))
        assert "Traceback" not in server.log

    catalog = read_catalog("gcmt")
    expected = {
        depth: analyse("recurrence", select(catalog, max_depth=depth), mc=5.5).finding()
        for own in depths
        for depth in own
    }
    assert len(set(expected.values())) > 190
    assert {d: ended.get("value", ended) for own in answers for d, ended in own.items()} == expected
