import json
import os
from pathlib import Path

import pytest

from app.cli import main


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """Every test has a store of its own."""
    monkeypatch.setenv("QUAKELENS_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("QUAKELENS_WARM_UP", "0")
    return tmp_path / "home"


@pytest.fixture(scope="session")
def reference_data():
    """The folder of real catalogs, which may not be redistributed."""
    folder = os.environ.get("QUAKELENS_REFERENCE_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("QUAKELENS_REFERENCE_DATA does not name the folder of real catalogs")
    return Path(folder)


@pytest.fixture
def command(capsys):
    """Runs `quakelens ... --json` and returns the object that it printed."""

    def run(*arguments):
        status = main([*map(str, arguments), "--json"])
        printed = capsys.readouterr()
        assert status == 0, printed.err
        return json.loads(printed.out, parse_constant=pytest.fail)

    return run
