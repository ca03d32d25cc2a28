import numpy as np
import pytest

from analytics.catalog.geometry import (
    EARTH_RADIUS_KM,
    Box,
    Circle,
    Polygon,
    destination,
    distance_km,
    from_mercator,
    to_mercator,
    unit_vectors,
)

LONGITUDE, LATITUDE = np.random.default_rng(0).uniform((-180, -90), (180, 90), (5_000, 2)).T


def test_distances_are_the_angles_between_vectors():
    cosines = unit_vectors(LONGITUDE, LATITUDE) @ unit_vectors(np.array([179.0]), np.array([-60.0]))[0]
    assert distance_km(LONGITUDE, LATITUDE, 179, -60) == pytest.approx(EARTH_RADIUS_KM * np.arccos(cosines))


def test_a_destination_lies_in_its_direction():
    one_degree = EARTH_RADIUS_KM * np.pi / 180
    reached = destination(10, 0, np.array([0.0, 90, 180]), one_degree)
    assert np.array(reached) == pytest.approx(np.array([[10, 11, 10], [1, 0, -1]]))


def test_mercator_is_inverted_and_its_world_is_square():
    latitude = LATITUDE[np.abs(LATITUDE) < 85]
    assert from_mercator(to_mercator(latitude)) == pytest.approx(latitude)
    assert to_mercator(np.array([90.0])) == pytest.approx([180], abs=0.02)


@pytest.mark.parametrize(
    ("text", "width"),
    [("170,-170,0,1", 20), ("170,190,0,1", 20), ("-170,170,0,1", 340), ("-180,180,0,1", 360)],
)
def test_a_box_runs_eastward(text, width):
    assert Box.parse(text).width == width


def test_a_box_includes_its_edges_and_both_names_of_180():
    longitude = np.array([170.1, 180, -180, 170.09, -179.99])
    assert (
        Box(170.1, 180, 0, 5).contains(longitude, np.array([0, 5, 2, 2, 2.0])).tolist()
        == [True] * 3 + [False] * 2
    )


def test_the_box_around_places_is_the_narrowest():
    assert Box.around(np.array([179.0, -178, 175]), np.array([1.0, 2, 3])) == Box(175, -178, 1, 3)
    assert Box.around(np.array([-10.0, 20]), np.array([1.0, 2])) == Box(-10, 20, 1, 2)


@pytest.mark.parametrize("corners", ["150,-20,-140,-20,-140,40,150,40", "-140,40,-140,-20,-210,-20,-210,40"])
def test_a_rectangular_polygon_across_180_equals_its_box(corners):
    inside = Polygon.parse(corners).contains(LONGITUDE, LATITUDE)
    assert inside.tolist() == Box(150, -140, -20, 40).contains(LONGITUDE, LATITUDE).tolist()


def test_a_concave_polygon_leaves_out_its_notch():
    inside = Polygon.parse("0,0,60,0,60,60,30,20,0,60").contains(LONGITUDE, LATITUDE)
    under_roof = 20 + np.abs(LONGITUDE - 30) * 4 / 3 > LATITUDE
    assert inside.tolist() == (Box(0, 60, 0, 60).contains(LONGITUDE, LATITUDE) & under_roof).tolist()


@pytest.mark.parametrize("sign", [1, -1])
def test_a_polygon_round_the_globe_holds_the_nearer_pole(sign):
    # It starts by going the other way, so its longitudes span more than one turn.
    ring = Polygon((10, -20, 100, -140, -40), (sign * 70,) * 5)
    longitude, latitude = np.append(LONGITUDE, 0), np.append(LATITUDE, sign * 90)
    assert ring.contains(longitude, latitude).tolist() == (sign * latitude > 70).tolist()


@pytest.mark.parametrize("circle", [Circle(179, 10, 800), Circle(0, 88, 500), Circle(0, -90, 100)])
def test_a_circles_outline_lies_at_its_radius_without_a_jump(circle):
    longitude, latitude = circle.outline()
    assert distance_km(longitude, latitude, circle.longitude, circle.latitude) == pytest.approx(
        circle.radius_km
    )
    assert np.abs(np.diff(longitude)).max() < 180


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        (Box, "1,2,3"),
        (Box, "0,1,5,4"),
        (Box, "0,1,0,95"),
        (Box, "0,nan,0,1"),
        (Circle, "0,0,0"),
        (Polygon, "0,0,1,1"),
    ],
)
def test_malformed_regions_are_refused(kind, text):
    with pytest.raises(ValueError, match=r"write|lie"):
        kind.parse(text)
