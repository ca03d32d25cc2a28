import pytest

from app.dashboard import create_dashboard


@pytest.fixture
def serve(monkeypatch):
    """Makes the server in this process, with these QUAKELENS_ settings, and returns a visitor's client."""

    def make(**settings):
        for name, value in settings.items():
            monkeypatch.setenv(f"QUAKELENS_{name}", value)
        return create_dashboard().server.test_client()

    return make
