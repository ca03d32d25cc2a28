import io
import shutil
import tracemalloc
import wave
import zipfile
from contextlib import suppress

import numpy as np
import pytest
from scipy.io import wavfile

from analytics.acoustic import hits, recordings
from analytics.acoustic.hits import find_hits
from analytics.acoustic.preview import Excerpt, preview_hits
from analytics.acoustic.settings import HitSettings
from analytics.core import Instant, QuakelensError

RATE = 100_000
SIGNAL = np.zeros(3_000, np.int16)
SIGNAL[[500, 510, 2_000]] = 40, -100, 60
BOTH = np.column_stack((np.zeros_like(SIGNAL), SIGNAL))
TIME = np.arange(SIGNAL.size) / RATE


def find(path, **settings):
    return find_hits(path, HitSettings.parse({"threshold": 30, **settings}))[0]


def write_24_bits(path):
    with wave.open(str(path), "wb") as file:
        file.setparams((2, 3, RATE, 0, "NONE", ""))
        file.writeframes(BOTH.astype("<i4").view(np.uint8).reshape(-1, 4)[:, :3].tobytes())


def npy(array):
    def write(path):
        with path.open("wb") as file:
            np.save(file, array)

    return write


def text(header, row, newline="\n"):
    rows = [row(t, x) for t, x in zip(TIME, SIGNAL, strict=True)]
    return lambda path: path.write_bytes(newline.join([*header, *rows, ""]).encode())


GIVEN_RATE = {"sample_rate": RATE}
WAYS = {
    "wav 16": (lambda path: wavfile.write(path, RATE, SIGNAL), {}),
    "wav 8": (lambda path: wavfile.write(path, RATE, (SIGNAL + 128).astype(np.uint8)), {}),
    "wav 24": (write_24_bits, {"channel": 2}),
    "wav 32, stereo": (lambda path: wavfile.write(path, RATE, BOTH.astype(np.int32)), {"channel": 2}),
    "wav float, offset": (lambda path: wavfile.write(path, RATE, SIGNAL.astype(np.float32) + 77), {}),
    "npy": (npy(SIGNAL.astype(">f8")), GIVEN_RATE),
    "npy columns": (npy(BOTH), {"channel": 2, **GIVEN_RATE}),
    "npy rows": (npy(BOTH.T.copy()), {"channel": 2, **GIVEN_RATE}),
    "npy fortran": (npy(BOTH.T), {"channel": 2, **GIVEN_RATE}),
    "one column": (text([], lambda t, x: f"{x}"), GIVEN_RATE),
    "time column": (
        text(["Scope", "Points,3000", "time,ch1,ch2"], lambda t, x: f"{t:.5f},0,{x},"),
        {"channel": 2},
    ),
    "milliseconds": (
        text(["Time (ms);U"], lambda t, x: f"{t * 1e3:.2f};{x}.0".replace(".", ","), "\r\n"),
        {},
    ),
    "spaces": (text(["# t x"], lambda t, x: f"  {t:.5e}  {x}"), {}),
    "decimal commas": (text([], lambda t, x: f"{x},00"), GIVEN_RATE),
    "spaces and commas": (text([], lambda t, x: f"{t:.5f} {x},0".replace(".", ",")), {}),
    "coarse times": (text([], lambda t, x: f"{t:.4f},{x}"), GIVEN_RATE),
    "counter": (text(["sample,x"], lambda t, x: f"{round(t * RATE)},{x}"), GIVEN_RATE),
}


@pytest.mark.parametrize("way", WAYS)
def test_every_way_of_saving_gives_the_same_hits(tmp_path, way):
    write, settings = WAYS[way]
    write(path := tmp_path / "recording")
    catalog = find(path, **settings)
    assert catalog.relative_time
    assert catalog.time_us.tolist() == [5_000, 20_000]
    assert catalog.details["amplitude"].tolist() == [100, 60]
    assert catalog.details["duration_s"].tolist() == pytest.approx([11 / RATE, 1 / RATE])
    assert catalog.details["energy"].tolist() == pytest.approx([(40**2 + 100**2) / RATE, 60**2 / RATE])
    assert catalog.magnitude[0] == 2


def folder_of(tmp_path, files):
    (folder := tmp_path / "run").mkdir()
    for name, signal in files.items():
        wavfile.write(folder / name, RATE, signal)
    return folder


def test_a_folder_and_its_zip_lay_files_end_to_end_in_natural_order(tmp_path):
    folder = folder_of(tmp_path, {"r10.wav": SIGNAL[:1_000], "r2.wav": SIGNAL})
    (folder / "log.csv").write_text("not, a waveform")
    (folder / "._r2.wav").write_text("left by macOS")
    shutil.make_archive(tmp_path / "run", "zip", folder)
    for catalog in (find(folder), find(tmp_path / "run.zip")):
        assert catalog.time_us.tolist() == [5_000, 20_000, 35_000]
        assert catalog.details["file"].tolist() == ["r2.wav", "r2.wav", "r10.wav"]
        assert catalog.details["sample"].tolist() == [500, 2_000, 500]


def test_a_hit_crosses_files_only_in_a_continuous_recording(tmp_path):
    folder = folder_of(tmp_path, {"a.wav": SIGNAL[:505], "b.wav": SIGNAL[505:]})
    assert len(find(folder)) == 3
    joined = find(folder, timing="continuous")
    assert joined.details["amplitude"].tolist() == [100, 60]
    assert joined.details["sample"].tolist() == [500, 2_000 - 505]


@pytest.mark.parametrize(
    ("names", "timing", "starts"),
    [
        (["x_ch1.wav", "x_ch2.wav"], None, ["0s", "0s"]),
        (["at_2.5.wav", "at_10.wav"], "named", ["2.5s", "10s"]),
        (
            ["20240131_120501.25.wav", "2024-02-01T00-00-00.wav"],
            None,
            ["2024-01-31T12:05:01.25", "2024-02-01"],
        ),
    ],
)
def test_names_say_where_files_start(tmp_path, names, timing, starts):
    catalog = find(folder_of(tmp_path, dict.fromkeys(names, SIGNAL[:1_000])), timing=timing)
    assert catalog.time_us.tolist() == [Instant.parse(start).microseconds + 5_000 for start in starts]
    assert catalog.relative_time == Instant.parse(starts[0]).relative


def test_a_long_recording_is_streamed(tmp_path):
    wavfile.write(path := tmp_path / "long.wav", RATE, np.tile(SIGNAL, 8_000))
    tracemalloc.start()
    catalog = find(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert len(catalog) == 16_000
    assert peak < 8_000 * SIGNAL.size * 8 / 3


def test_the_preview_shows_the_hits_of_a_chosen_piece(tmp_path):
    wavfile.write(path := tmp_path / "r.wav", RATE, SIGNAL)
    preview = preview_hits(path, "r.wav", HitSettings(threshold=30), Excerpt.parse({"skip": "10ms"}))
    assert preview.finding().startswith("1 hit in these 20 ms")
    assert "sample 2,000" in preview.finding()


@pytest.mark.parametrize(
    ("way", "settings", "words"),
    [
        ("npy", {}, "sampling rate"),
        ("counter", {}, "sampling rate"),
        ("wav 16", {"channel": 3}, "no channel 3"),
        ("wav 16", {"threshold": 101}, "never reaches"),
    ],
)
def test_refusals_say_what_to_change(tmp_path, way, settings, words):
    WAYS[way][0](path := tmp_path / "recording")
    with pytest.raises(QuakelensError, match=words):
        find(path, **settings)


def test_pickled_arrays_are_never_loaded(tmp_path):
    np.save(path := tmp_path / "objects.npy", np.array([{}, {}]), allow_pickle=True)
    with pytest.raises(QuakelensError, match="holds object"):
        find(path, sample_rate=1)


def test_limits_on_hits_and_on_unpacking(tmp_path, monkeypatch):
    shutil.make_archive(tmp_path / "run", "zip", folder_of(tmp_path, {"a.wav": SIGNAL}))
    monkeypatch.setattr(hits, "MOST_EVENTS", 1)
    with pytest.raises(QuakelensError, match="raise the threshold"):
        find(tmp_path / "run.zip")
    monkeypatch.setattr(recordings, "LARGEST_UNPACKED_GB", 0)
    with pytest.raises(QuakelensError, match="unpacks to more"):
        find(tmp_path / "run.zip")


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("way", ["wav 24", "wav float, offset", "npy rows", "time column"])
def test_damaged_files_raise_only_our_error(tmp_path, way):
    random, path = np.random.default_rng(1), tmp_path / "recording"
    WAYS[way][0](path)
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, "a.wav")
    for sound in (path.read_bytes()[:8_000], packed.getvalue()):
        for _ in range(60):
            damaged = np.frombuffer(sound, np.uint8).copy()
            damaged[random.integers(-100, 100, 3)] = random.integers(0, 256, 3)
            path.write_bytes(damaged[: random.choice([len(sound), random.integers(len(sound))])].tobytes())
            with suppress(QuakelensError):
                assert len(find(path, threshold=None, **WAYS[way][1]))


@pytest.mark.parametrize("threshold", [33, None])
def test_each_steel_plate_file_holds_one_hit(reference_data, threshold):
    found = find(reference_data / "acoustic", threshold=threshold).details.sort_values("file")
    assert found["amplitude"].tolist() == [9_563, 19_527, 15_268, 11_166]
    if threshold:
        assert found["sample"].tolist() == [501, 500, 500, 500]
