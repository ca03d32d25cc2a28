from typing import Literal

import pytest

from analytics.core import DAY_US, YEAR_US, Duration, Instant, QuakelensError, Settings, setting


class Sample(Settings):
    least_depth: float | None = setting(None, "Least depth", "Help.", ge=0, le=700)
    lengths: tuple[int, ...] = setting((), "Lengths", "Help.", max_length=3)
    series: Literal["magnitude", "interval"] = setting("magnitude", "Series", "Help.")
    horizon: Duration = setting("10y", "Horizon", "Help.")
    refit: bool = setting(True, "Refit", "Help.")


def test_the_written_form_reads_back_and_leaves_out_defaults():
    query = {"least-depth": "12.5", "lengths": "100,500", "horizon": "36h", "refit": "false"}
    settings = Sample.parse({**query, "series": "magnitude"})
    assert settings.to_query() == {**query, "horizon": "1.5d"}
    assert Sample.parse(settings.to_query()) == settings


def test_python_values_blanks_and_decimal_commas_are_understood():
    assert Sample.parse({"least_depth": "12,5", "lengths": [1, 2], "horizon": " "}) == Sample(
        least_depth=12.5, lengths=(1, 2)
    )


@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("least-depth", "701", "less than or equal to 700"),
        ("least-depth", "nan", "finite"),
        ("least-depth", "deep", "'deep'"),
        ("lengths", "1,2,3,4", "at most 3"),
        ("series", "depth", "'magnitude' or 'interval'"),
        ("horizon", "10", "a number and a unit"),
        ("colour", "red", "no setting named 'colour'"),
    ],
)
def test_a_bad_value_is_named_with_its_cause(flag, text, cause):
    with pytest.raises(QuakelensError, match=cause) as refusal:
        Sample.parse({flag: text})
    assert flag in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "microseconds"),
    [("5s", 5_000_000), ("10min", 600_000_000), ("0.1d", DAY_US // 10), ("10y", 10 * YEAR_US), ("0", 0)],
)
def test_durations_are_exact(text, microseconds):
    assert Duration.parse(text).microseconds == microseconds
    assert Duration.parse(str(Duration(microseconds))).microseconds == microseconds


@pytest.mark.parametrize(
    ("text", "written"),
    [
        ("1991", "1991-01-01"),
        ("1011-06", "1011-06-01"),
        ("2011-03-11T14:46:23+09:00", "2011-03-11T05:46:23"),
        ("-42.5s", "-42.5s"),
        ("0000", "0000-01-01"),
        ("-0400-02-29T12:30", "-0400-02-29T12:30:00"),
        ("-1831-07", "-1831-07-01"),
    ],
)
def test_instants_are_written_in_utc(text, written):
    assert str(Instant.parse(text)) == written
