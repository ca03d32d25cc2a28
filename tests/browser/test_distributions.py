from analytics import analyse, read_catalog, select


def test_counts_follow_the_unit_and_the_axes(user):
    user.open("/distributions?catalog=gcmt")
    assert "3.19 events per day" in user.finding
    user.set("unit", "10d")
    assert "31.9 events per 10 days" in user.finding
    user.set("axes", "log")
    assert user.script("return document.querySelector('.js-plotly-plot').layout.yaxis.type") == "log"
    user.click(".ql-actions [data-changes]")
    assert "unit" not in user.query


def test_dragging_picks_a_stretch_and_so_does_a_row(user):
    user.open("/distributions?catalog=gcmt&view=bursts&start=2010&end=2012")
    assert "from 2011-03-" in user.finding
    user.drag(".nsewdrag", (-200, 0), (-150, 0), (-100, 0))
    picked = {key: user.query[key] for key in ("stretch-start", "stretch-end")}
    events = select(read_catalog("gcmt"), start="2010", end="2012")
    assert f"holds {analyse('bursts', events, **picked).stretch.events:,} events" in user.finding
    user.click(".ql-table:nth-child(2) tbody tr")
    assert user.finding.startswith("This stretch") and "). 2011-03-" in user.finding


def test_a_row_chooses_the_model_without_a_refit_and_carries_it_to_the_test(user):
    user.open("/distributions?catalog=gcmt&view=intervals&threshold=7.5&components=2")
    assert "155 intervals" in user.finding
    user.click("""tr[data-changes*='"lognormal"']""", settle=False)
    user.until(lambda: user.finding.startswith("“Lognormal” ranks") or user.text("#job-stage"))
    assert not user.text("#job-stage")
    user.settle()
    assert user.find(".ql-chart [data-unformatted='Lognormal']")
    user.click(".ql-actions a")
    assert (user.query["view"], user.query["threshold"]) == ("waiting", "7.5")
    assert "Lognormal, is rejected" in user.finding
