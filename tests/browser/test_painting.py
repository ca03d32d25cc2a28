"""What is painted on canvases, read back pixel by pixel."""

import base64
from xml.etree import ElementTree

import numpy as np
import pytest
from selenium.webdriver import ActionChains

from quakelens.figures.chart import Chart, axis, time_axis, time_values
from quakelens.figures.theme import BLUE, DARK_TWINS, LAND, SEA

COLORS_AT_PLACES = """
    const graph = document.querySelector(".js-plotly-plot");
    const { xaxis, yaxis } = graph._fullLayout;
    const context = graph.querySelector(".ql-ground").getContext("2d");
    return arguments[0].map(([x, y]) => {
        const pixel = context.getImageData(xaxis._offset + xaxis.c2p(x), yaxis._offset + yaxis.c2p(y), 1, 1);
        return [...pixel.data.slice(0, 3)];
    });
"""
# Draws a figure twice: our way, and by plotly alone, with an element for each marker.
BOTH_WAYS = """
    const [figure, done] = arguments;
    const sheet = () => document.body.appendChild(document.createElement("div"));
    (async () => {
        const ours = await Plotly.react(sheet(), structuredClone(figure));
        const plain = await Plotly.newPlot(sheet(), figure);
        await new Promise(requestAnimationFrame);
        const context = ours.querySelector("canvas").getContext("2d");
        const corner = plain.getBoundingClientRect();
        done([ours.querySelectorAll(".point").length, [...plain.querySelectorAll(".point")].map((point) => {
            const { x, y, width } = point.getBoundingClientRect();
            const middle = [x - corner.x + width / 2, y - corner.y + width / 2];
            const at = (offset) => [...context.getImageData(middle[0] + offset, middle[1], 1, 1).data];
            const color = point.style.fill.match(/\\d+/g).map(Number);
            return [color, at(0), at(width / 2 - 1.5)[3], at(width / 2 + 1.5)[3]];
        })]);
    })();
"""


def rgb(color):
    return list(bytes.fromhex(color[1:]))


def mercator(longitude, latitude):
    return longitude, float(np.degrees(np.log(np.tan(np.radians(45 + latitude / 2)))))


def south_polar(longitude, latitude):
    turn = np.radians(longitude)
    return (90 + latitude) * float(np.sin(turn)), (90 + latitude) * float(np.cos(turn))


@pytest.mark.parametrize(
    ("query", "land", "sea"),
    [
        ("", [mercator(133, -24), mercator(305, -10)], [mercator(80, -15), mercator(220, 20)]),
        ("extent=172,-168,62,70", [mercator(-181.6, 67.3), mercator(-178.7, 67.5)], [mercator(-176.7, 63.7)]),
        ("extent=-122.6,-122.1,37.6,37.9", [mercator(-122.44, 37.74)], [mercator(-122.32, 37.68)]),
        ("projection=south", [south_polar(100, -85), south_polar(179.9, -88)], [south_polar(-40, -63)]),
    ],
    ids=["world", "across-180", "san-francisco", "antarctica"],
)
def test_land_and_sea_lie_where_an_atlas_has_them(user, query, land, sea):
    user.open(f"/?min-mag=7.5&map-without=relief,plates&{query}")
    assert user.script(COLORS_AT_PLACES, land + sea) == [rgb(LAND)] * len(land) + [rgb(SEA)] * len(sea)


def test_the_ground_follows_the_theme_and_a_drag_under_way(user):
    user.open("/?min-mag=8&map-without=relief&extent=110,160,-40,-10")
    user.script("quakelens.switchTheme()")
    outback = [mercator(133, -24)]
    user.until(lambda: user.script(COLORS_AT_PLACES, outback) == [rgb(DARK_TWINS[LAND])], 10)
    user.script("quakelens.switchTheme()")
    user.until(lambda: user.script(COLORS_AT_PLACES, outback) == [rgb(LAND)], 10)
    middle = """const context = document.querySelector(".ql-ground").getContext("2d");
        return [...context.getImageData(430, 190, 1, 1).data];"""
    assert user.script(middle)[:3] == rgb(LAND)
    ActionChains(user.driver).click_and_hold(user.find(".nsewdrag")).move_by_offset(330, 0).perform()
    user.until(lambda: user.script(middle)[:3] == rgb(SEA), 10)
    ActionChains(user.driver).release().perform()
    user.settle()


@pytest.mark.parametrize("is_colored", [True, False])
def test_painted_markers_match_plotlys_own(user, is_colored):
    column, row = (part.ravel() for part in np.meshgrid(np.arange(40), np.arange(20)))
    rng = np.random.default_rng(1)
    chart = Chart("", time_axis(False), axis("", log=True), width=1100, height=600)
    marker = {"opacity": 1, **({"colorscale": "Viridis"} if is_colored else {})}
    color = rng.normal(size=row.size) if is_colored else BLUE
    x, size = time_values(column * 10**13, False), rng.uniform(6, 14, row.size)
    chart.points(x, 2.0**row, "", color, size=size, marker=marker)
    user.open("/?view=activity")
    elements, found = user.driver.execute_async_script(BOTH_WAYS, chart.figure())
    expected, painted, inside, outside = map(np.array, zip(*found, strict=True))
    assert (elements, len(found)) == (1, 800)
    assert np.abs(painted[:, :3] - expected).max() <= 4
    assert (inside.min() > 200, outside.max() < 55) == (True, True)


def test_the_legend_hides_a_painted_trace(user):
    user.open("/?view=declustering&min-mag=6&without-etas=true")
    ink = """const canvas = document.querySelector(".js-plotly-plot:has(.ql-ground) .ql-markers");
        const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
        return data.filter((value, index) => index % 4 === 3 && value).length;"""
    both = user.script(ink)
    ActionChains(user.driver).click(user.find(".js-plotly-plot:has(.ql-ground) .legendtoggle")).perform()
    assert user.until(lambda: 0 < user.script(ink) < 0.7 * both, 10)


def test_a_saved_map_has_its_ground_and_its_markers_and_labels_as_vectors(user, downloads):
    user.open("/?box=170,-170,-30,-12&markers=700")
    user.click("[data-export-figure]", settle=False)
    user.find("#export-preview .ql-ground")
    user.click('[value="Save SVG"]', settle=False)
    saved = downloads / "Epicentres.svg"
    user.until(lambda: saved.is_file() and saved.stat().st_size)
    svg = ElementTree.parse(saved).getroot()
    assert {"180°", "20°S", "Natural Earth · NOAA · GeoNames · plates: Bird 2003"} <= set(svg.itertext())
    assert sum("point" in part.get("class", "").split() for part in svg.iter()) == 700
    (image,) = svg.findall(".//{*}image")
    png = base64.b64decode(image.get("{http://www.w3.org/1999/xlink}href").split(",")[1])
    assert int.from_bytes(png[16:20]) == pytest.approx(170 / 25.4 * 300, abs=3)


def test_lazy_components_load_without_dashs_polyfill(user):
    user.open("/recurrence?mc=5.8")
    assert not user.script("return document.querySelector('script[src*=polyfill]')")
    assert user.find(".ql-chart .main-svg") and user.find(".ql-folded p")
    assert not user.console_errors()
