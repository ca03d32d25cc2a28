import pytest

from app.cli import main


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("recurrence missing.csv", "missing.csv"),
        ("recurrence gcmt --min-mag 10", "No events above 10.0; the largest is 9.084."),
        ("recurrence gcmt --box -10,10", "Box (box) cannot be '-10,10'"),
        ("tail gcmt --horizon soon", "such as 5s"),
        ("tail gcmt --start 2000 --end 1990", "is not before the end"),
        ("worker", "QUAKELENS_REDIS_URL"),
    ],
)
def test_bad_input_exits_2_with_a_plain_message(arguments, cause, capsys):
    assert main(arguments.split()) == 2
    printed = capsys.readouterr()
    assert cause in printed.err
    assert printed.out == ""


def test_the_summary_opens_with_the_finding_that_the_json_holds(command, capsys):
    result = command("recurrence", "gcmt", "--mc", 5.8, "--box", "-125,-60,-60,60")
    assert result["selection"]["box"] == "-125,-60,-60,60"
    assert result["settings"]["mc"] == 5.8
    assert main(["recurrence", "gcmt", "--mc", "5.8", "--box=-125,-60,-60,60"]) == 0
    assert capsys.readouterr().out.startswith(result["finding"])
