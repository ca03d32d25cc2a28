"""The same events, as different agencies and programs write them."""

import bz2
import csv
import gzip
import io
import itertools
import lzma
import shlex
import tarfile
import zipfile

import numpy as np
import pandas as pd
import pytest

from analytics import read_catalog
from analytics.core import QuakelensError
from analytics.core.times import Instant
from analytics.formats.reading import UnclearFileError
from tests.analytics.formats.samples import BULLETINS, EVENTS, LAYOUTS, NDK, PLAIN, QUAKEML, events, note

SAMPLES = LAYOUTS | BULLETINS
TEXTS = {name: text for name, text in SAMPLES.items() if isinstance(text, str)}


def zipped(**members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def tarred(content):
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w:gz") as archive:
        member = tarfile.TarInfo("../events.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return stream.getvalue()


@pytest.mark.parametrize("name", SAMPLES)
def test_layout(read, name):
    assert events(read(SAMPLES[name])) == EVENTS


@pytest.mark.parametrize("name", TEXTS)
def test_layout_saved_on_windows(read, name):
    assert events(read(TEXTS[name].replace("\n", "\r\n").encode("utf-16"))) == EVENTS


@pytest.mark.parametrize("name", [name for name in LAYOUTS if name in TEXTS])
def test_the_quick_way_agrees_with_the_careful_one(read, name):
    """A comment among the rows makes the reader go row by row."""
    quick, careful = read(TEXTS[name]), read(TEXTS[name] + "\n# The end\n")
    assert events(quick) == events(careful)
    pd.testing.assert_frame_equal(quick.catalog.details, careful.catalog.details)


@pytest.mark.parametrize("name", SAMPLES)
def test_what_was_chosen_can_be_given_back(read, name):
    assert events(read(SAMPLES[name], **read(SAMPLES[name]).chosen)) == EVENTS


@pytest.mark.parametrize("name", ["plain", "QuakeML", "Excel", "Parquet"])
@pytest.mark.parametrize(
    "pack",
    [
        gzip.compress,
        bz2.compress,
        lzma.compress,
        tarred,
        lambda content: zipped(**{"README.txt": "About", "__MACOSX/._a": "x", "data/a": content}),
    ],
)
def test_archives(read, name, pack):
    content = SAMPLES[name]
    assert events(read(pack(content.encode() if isinstance(content, str) else content))) == EVENTS


def test_an_archive_of_several_files_asks_which(read):
    archive = zipped(**{"a.csv": PLAIN, "b.ndk": NDK})
    with pytest.raises(UnclearFileError, match=r"a\.csv.*b\.ndk") as raised:
        read(archive)
    assert raised.value.option == "sheet"
    assert events(read(archive, sheet="a.csv")) == EVENTS


@pytest.mark.parametrize(
    ("separator", "decimal", "quoting", "line_end", "encoding"),
    [
        (separator, decimal, quoting, *saved)
        for (separator, decimal, quoting), saved in zip(
            itertools.product(",;\t| ", ".,", [csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
            zip(
                itertools.cycle(["\n", "\r\n", "\r"]),
                itertools.cycle(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "utf-32"]),
            ),
            strict=False,
        )
    ],
)
def test_every_ordinary_way_of_saving(read, separator, decimal, quoting, line_end, encoding):
    places = ['Golfe de Corinthe, "côte"; près de Patras', "Océan Pacifique"]
    stream = io.StringIO(newline="")
    writer = csv.writer(stream, delimiter=separator, quoting=quoting, lineterminator=line_end)
    writer.writerow(["Time", "Latitude", "Longitude", "Place", "Depth", "Magnitude"])
    for event, place in zip(EVENTS, places, strict=True):
        cells = [str(value).replace(".", decimal) for value in event]
        writer.writerow([*cells[:3], place, *cells[3:]])
    reading = read(stream.getvalue().encode(encoding))
    assert events(reading) == EVENTS
    assert list(reading.catalog.details["place"]) == places


@pytest.mark.parametrize(
    ("place", "encoding"),
    [
        *(("Южный Тянь-Шань", page) for page in ("cp1251", "koi8-r", "cp866")),
        *(("КАМЧАТКА", page) for page in ("cp1251", "koi8-r", "cp866")),
        ("Sındırgı (Balıkesir)", "cp1254"),
        ("Muğla Körfezi", "cp857"),
        ("Cañete, Región del Biobío", "cp1252"),
        ("Bárðarbunga", "cp1252"),
        ("Κορινθιακός κόλπος", "cp1253"),
        ("福島県沖", "cp932"),
    ],
)
def test_code_pages_are_told_by_their_letters(read, place, encoding):
    reading = read(f"time;mag;place\n2020-01-01;3;{place}\n".encode(encoding))
    assert reading.catalog.details["place"][0] == place
    note(reading, encoding, "--encoding")


def test_the_encoding_can_be_given(read):
    content = "time;mag;place\n2020-01-01;3;Łódź\n".encode("cp1250")
    assert read(content, encoding="cp1250").catalog.details["place"][0] == "Łódź"
    for wrong in ("nonsense", "zlib", "unicode_escape"):
        with pytest.raises(UnclearFileError, match="--encoding"):
            read(content, encoding=wrong)


def test_ndk_takes_the_hypocentre_and_the_moment(read):
    reading = read(NDK + NDK.rsplit("\n", 3)[0])
    assert events(reading) == [(*EVENTS[0][:4], round(2 / 3 * (25 - 16.1), 6))]
    assert reading.set_aside[["line", "reason"]].to_numpy().tolist() == [[6, "an incomplete NDK record"]]
    assert read(NDK, magnitude_column="mb").catalog.magnitude[0] == 5.4


@pytest.mark.parametrize(("written", "magnitude"), [("-3", -0.3), ("A2", -1.2), ("B0", -2.0), ("  ", None)])
def test_jma_magnitudes_below_zero(read, written, magnitude):
    line = BULLETINS["JMA"].split("\n")[0]
    assert events(read(line[:52] + written + line[54:]))[0][4] == magnitude


def test_compact_nordic_has_an_event_a_line(read):
    lines = [line for line in BULLETINS["Nordic"].split("\n") if line.endswith("1")]
    assert len(read("\n".join(lines)).catalog) == 3


def test_quakeml_details_and_other_magnitudes(read):
    details = read(QUAKEML).catalog.details
    assert details.loc[1, ["event_id", "place", "magnitude_type"]].tolist() == [
        "smi:x/event/1",
        "Place 1",
        "ML",
    ]
    assert list(read(QUAKEML, magnitude_column="mb").catalog.magnitude) == [4.0, 4.1]


def test_sheets(read):
    note(read(BULLETINS["Excel"]), "Events", "--sheet", "About")
    with pytest.raises(UnclearFileError, match=r"About.*Events"):
        read(BULLETINS["Excel"], sheet="Other")


@pytest.mark.parametrize("name", ["QuakeML", "USGS GeoJSON", "Excel", "Parquet"])
def test_a_download_cut_short_is_refused(read, name):
    with pytest.raises(QuakelensError, match="damaged"):
        read(SAMPLES[name][:-40])


def test_reference_files(reference_data):
    with (reference_data / "expected.csv").open() as stream:
        rows = list(csv.DictReader(stream))
    assert rows
    for row in rows:
        flags = shlex.split(row["options"])
        options = {
            flag.removeprefix("--"): value for flag, value in zip(flags[::2], flags[1::2], strict=True)
        }
        catalog = read_catalog(reference_data / row["file"], **options)
        assert len(catalog) == int(row["events"]), row["file"]
        assert catalog.time_us[0] == Instant.parse(row["first_time_utc"]).microseconds, row["file"]
        place = [catalog.latitude[0], catalog.longitude[0], catalog.depth_km[0]]
        expected = [float(row[name]) for name in ("first_lat", "first_lon", "first_depth_km")]
        assert place == pytest.approx(expected, abs=1e-6), row["file"]
        sizes = [catalog.magnitude[0], np.nanmin(catalog.magnitude), np.nanmax(catalog.magnitude)]
        expected = [float(row[name]) for name in ("first_mag", "min_mag", "max_mag")]
        assert sizes == pytest.approx(expected, abs=5e-4), row["file"]


def test_reference_catalogs_lose_nothing(reference_data):
    japan = read_catalog(reference_data / "catalogs/japan_quakes_1926_2007.csv")
    assert len(japan) == 13_724
    assert (japan.depth_km >= 0).all()
    assert read_catalog(reference_data / "catalogs/scedc_2010.catalog").event_types == {
        "earthquake": 41_452,
        "quarry blast": 507,
    }
    assert len(read_catalog(reference_data / "catalogs/usgs_global_m5.5_1965_2016.csv")) == 23_412
    laboratory = read_catalog(reference_data / "acoustic/nied_gouge_events_fb03-087.csv")
    assert (len(laboratory), laboratory.relative_time, laboratory.time_us[0]) == (44, True, 42_474_772)
