import numpy as np
import pytest

from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.formats.sites.geodesy import east_and_north, to_degrees

PLACES = [(47.3, 8.5), (-33.9, 151.2), (0, 180), (78.2, 15.6), (60.4, 5.3), (-84, -60), (39.7, 255)]


def by_hand(degrees):
    """East and north of the points' mean in space, on WGS 84."""
    lat, lon = np.radians(degrees).T
    flat = 1 - 6.69437999014e-3
    radius = 6_378_137 / np.sqrt(1 - (1 - flat) * np.sin(lat) ** 2)
    space = radius * [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), flat * np.sin(lat)]
    x, y, z = centre = space.mean(axis=1)
    lat, lon = np.arctan2(z, np.hypot(x, y) * flat), np.arctan2(y, x)
    east = [-np.sin(lon), np.cos(lon), 0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    return (space.T - centre) @ np.array([east, north]).T


@pytest.mark.parametrize("place", PLACES)
@pytest.mark.parametrize(("spread", "metres"), [(1e-4, 1e-4), (0.1, 1e-4), (3, 0.2)])
def test_the_plane_is_level_at_the_centre_and_leads_back(place, spread, metres):
    degrees = place + np.random.default_rng(0).uniform(-spread, spread, (9, 2))
    points, origin = east_and_north(degrees)
    assert np.abs(points - by_hand(degrees)).max() < 1e-6
    errors = (to_degrees(points, origin) - degrees + 180) % 360 - 180
    assert np.abs(errors * [1, np.cos(np.radians(place[0]))]).max() * 111_000 < metres


def test_a_point_beyond_the_earth_has_no_degrees():
    with pytest.raises(PatrolError, match="too far from the origin"):
        to_degrees([(1e8, 0)], (47, 8))


@pytest.mark.parametrize("first", ["name", "area"], ids=["sites", "incidents"])
def test_an_imported_file_keeps_where_it_lies(tmp_path, first):
    (tmp_path / "s.csv").write_text(f"{first},lat,lon\na,47.3,8.5\nb,47.31,8.52\n")
    assert main(["import", str(tmp_path / "s.csv"), "-o", str(tmp_path / "s.yaml")]) == 0
    layout = load_game(tmp_path / "s.yaml").layout
    degrees = to_degrees([(site.x, site.y) for site in layout.sites], layout.origin)
    assert np.abs(degrees - [(47.3, 8.5), (47.31, 8.52)]).max() < 1e-7
