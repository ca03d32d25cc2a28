"""The waveform files of an experiment: a folder, a zip archive or a single file."""

import lzma
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path, PurePosixPath
from typing import IO

from analytics.acoustic.npy import is_npy, open_npy
from analytics.acoustic.text import open_text
from analytics.acoustic.wav import is_wav, open_wav
from analytics.acoustic.waveform import Waveform
from analytics.core import QuakelensError

LARGEST_UNPACKED_GB = 10
MOST_FILES = 100_000
_BINARY_ENDINGS = (".wav", ".wave", ".npy")
_TEXT_ENDINGS = (".csv", ".tsv")
_UNREADABLE = (OSError, EOFError, OverflowError, RuntimeError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass(frozen=True)
class Recording:
    name: str
    size: int
    opener: Callable[[], IO[bytes]]

    @contextmanager
    def open(self, channel: int) -> Iterator[tuple[Waveform, Callable[[], int]]]:
        """The waveform, and a function that tells how many bytes have been read. Errors name the file."""
        try:
            with self.opener() as stream:
                head = stream.read(12)
                stream.seek(0)
                reader = open_wav if is_wav(head) else open_npy if is_npy(head) else open_text
                yield reader(stream, channel), lambda: self.size if stream.closed else stream.tell()
        except (ValueError, *_UNREADABLE) as error:
            raise QuakelensError(f"{self.name} cannot be used: {str(error).rstrip('.')}.") from None


@contextmanager
def open_recordings(path: Path, name: str) -> Iterator[list[Recording]]:
    """The recordings in order of name, with 2 before 10. WAV and NPY files win over text beside them."""
    with ExitStack() as stack:
        try:
            if path.is_dir():
                found = _waveform_files(_in_folder(path), name)
            elif _is_zip(path):
                found = _waveform_files(_in_archive(stack.enter_context(zipfile.ZipFile(path))), name)
            else:
                found = [_on_disk(path, name)]
        except (UnicodeError, *_UNREADABLE) as error:
            reason = getattr(error, "strerror", None) or error
            raise QuakelensError(f"{name} cannot be opened: {reason}.") from None
        yield found


def holds_waveforms(path: Path) -> bool:
    """Whether a file is plainly a recording or a zip of them. A table of samples looks like any table."""
    with path.open("rb") as stream:
        head = stream.read(12)
    if not _is_zip(path):
        return is_wav(head) or is_npy(head)
    try:
        with zipfile.ZipFile(path) as archive:
            return any(name.lower().endswith(_BINARY_ENDINGS) for name in archive.namelist())
    except (ValueError, *_UNREADABLE):
        return False


def _is_zip(path: Path) -> bool:
    with path.open("rb") as stream:
        return stream.read(4) in (b"PK\x03\x04", b"PK\x05\x06")


def _on_disk(path: Path, name: str) -> Recording:
    return Recording(name, path.stat().st_size, lambda: path.open("rb"))


def _in_folder(folder: Path) -> list[Recording]:
    files = (path for path in folder.rglob("*") if path.is_file())
    return [_on_disk(path, path.relative_to(folder).as_posix()) for path in files]


def _in_archive(archive: zipfile.ZipFile) -> list[Recording]:
    members = [member for member in archive.infolist() if not member.is_dir()]
    if sum(member.file_size for member in members) > LARGEST_UNPACKED_GB * 2**30:
        raise QuakelensError(
            f"The archive unpacks to more than {LARGEST_UNPACKED_GB} GB. Unpack it, and give the folder to "
            "the command `quakelens hits`."
        )
    return [Recording(one.filename, one.file_size, partial(archive.open, one)) for one in members]


def _waveform_files(files: list[Recording], name: str) -> list[Recording]:
    visible = [file for file in files if not PurePosixPath(file.name).name.startswith(".")]
    for endings in (_BINARY_ENDINGS, _TEXT_ENDINGS, (".txt",)):
        if found := [file for file in visible if file.name.lower().endswith(endings)]:
            if len(found) > MOST_FILES:
                raise QuakelensError(f"{name} holds {len(found):,} recordings; the most is {MOST_FILES:,}.")
            return sorted(found, key=_natural_order)
    raise QuakelensError(f"{name} holds no WAV, NPY or CSV waveforms.")


def _natural_order(recording: Recording) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), recording.name.casefold())
