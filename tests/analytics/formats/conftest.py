import pytest

from analytics.formats import read_file
from analytics.formats.reading import ReadOptions


@pytest.fixture
def read(tmp_path):
    """Reads text or bytes from a file without an extension, as an upload is."""

    def run(content, **options):
        path = tmp_path / "upload"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_file(path, ReadOptions.parse(options))

    return run
