import time

import pytest


@pytest.fixture
def until():
    def wait(condition, seconds=180):
        deadline = time.monotonic() + seconds
        while not (value := condition()):
            assert time.monotonic() < deadline, "Waited in vain"
            time.sleep(0.1)
        return value

    return wait


@pytest.fixture
def long_view():
    """Takes minutes, and reports its progress."""
    return "/stationarity?series=interval&shuffles=999"
