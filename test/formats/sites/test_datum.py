import json
import math

import numpy as np
import pytest
from pyproj import Geod

from helpers import ROOT
from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.options.groups import SitesOptions

GPS = "- {latitude: -33.9, longitude: 151.2, yaw: 1}\n- {latitude: -33.899, longitude: 151.2}"


@pytest.mark.parametrize("heading", [0, 0.7, -math.pi])
@pytest.mark.parametrize(
    ("latitude", "longitude", "meridian"),
    [(47.3, 11.9, 9), (-33.9, 151.2, 153), (60.4, 5.3, 9), (78.2, 20, 15), (0, -179.9999, -177)],
)
def test_the_map_is_the_utm_grid_turned_to_true_north(read, latitude, longitude, meridian, heading):
    """Walk 100 m along geodesics. The grid's scale is known in closed form."""
    bearings = [0, 90, 200]
    lons, lats, _ = Geod(ellps="WGS84").fwd([longitude] * 3, [latitude] * 3, bearings, [100] * 3)
    rows = "".join(f"{lat!r},{lon!r},0.25\n" for lat, lon in zip(lats, lons, strict=True))
    layout = read("lat,lon,yaw\n" + rows, "s.csv", datum=(latitude, longitude, heading))
    across = math.radians(longitude - meridian) * math.cos(math.radians(latitude))
    reach = 100 * 0.9996 * (1 + across**2 / 2)
    angles = np.radians(90 - np.array(bearings)) - heading
    expected = reach * np.array([np.cos(angles), np.sin(angles)]).T
    assert np.abs([(site.x, site.y) for site in layout.sites] - expected).max() < 0.002
    assert math.remainder(layout.sites[0].yaw - 0.25 + heading, math.tau) == pytest.approx(0)
    assert (layout.frame, layout.origin) == ("map", None)


@pytest.mark.parametrize("latitude", [85, -85])
def test_near_a_pole_north_is_still_along_y(read, latitude):
    site = read(f"lat,lon\n{latitude + 0.001},40", "s.csv", datum=(latitude, 40)).sites[0]
    assert (site.x, site.y) == pytest.approx((0, 111.2), abs=0.05)


@pytest.mark.parametrize("suffix", ["yaml", "graphml"])
def test_the_flag_places_an_imported_file_as_it_does_its_source(tmp_path, capsys, suffix):
    source, copy = tmp_path / "w.yaml", tmp_path / f"s.{suffix}"
    source.write_text(GPS)
    assert main(["import", str(source), "-o", str(copy)]) == 0
    assert load_game(copy).layout.frame == "local_enu"
    for path in (source, copy):
        assert main(["inspect", str(path), "--datum", "-33.9,151.2,1.5708", "--json"]) == 0
        found = json.loads(capsys.readouterr().out)
        poses = [(site["x"], site["y"], site["yaw"] or 0) for site in found["sites"]]
        assert np.allclose(poses, [(0, 0, -0.5708), (110.91, 0, 0)], rtol=0, atol=0.01)
        assert found["frame"] == "map"


def test_our_file_may_mix_degrees_and_metres_and_the_flag_overrides_its_datum():
    path = ROOT / "test" / "stored" / "sites_v3.yaml"
    layout = load_game(path).layout
    gate, mast, shed = layout.sites
    assert (gate.x, gate.y, gate.dwell, shed.x, shed.yaw, shed.dwell) == (0, 0, 20, 12, 1, None)
    assert (mast.x, mast.y, mast.yaw) == pytest.approx((22.226, 0, 0), abs=1e-3)
    gate, mast, shed = load_game(path, datum="47.3002, 8.5").layout.sites
    assert (gate.x, gate.y, mast.y, shed.x) == pytest.approx((0, -22.226, 0, 12), abs=1e-3)


def test_our_file_without_a_datum_lies_on_a_plane(read):
    layout = read("sites: [{name: a, latitude: 47.3, longitude: 8.5}]")
    assert (layout.frame, layout.origin) == ("local_enu", pytest.approx((47.3, 8.5)))


def test_the_parameter_may_be_text_or_a_list_as_robot_localization_has_it():
    forms = ["47.3,8.5", "[47.3, 8.5, 0.0]", [47.3, 8.5, 0.0]]
    assert {SitesOptions(datum=form).datum for form in forms} == {"47.3,8.5,0.0"}


def test_a_datum_leaves_metres_as_they_are_and_says_so(read, caplog):
    assert read("x,y\n1,2", "s.csv", datum="47,8").sites[0].y == 2
    assert "the datum is not used" in caplog.text


@pytest.mark.parametrize(
    ("text", "datum", "message"),
    [
        (GPS, 47.3, "must be LAT,LON"),
        (GPS, "151.2,-33.9", "latitude must be at least -90"),
        (GPS, "33.9,151.2", "km from a site"),
        (GPS, "-33.9,151.2,90", "in radians"),
        ("frame: local_enu\nsites: [{name: a, x: 0, y: 0}]", "1,2", "has no origin"),
        ("datum: [1]\nsites: [{name: a, x: 0, y: 0}]", None, "line 1: datum must have 2 or 3"),
        ("sites: [{name: a, x: 0, y: 0}, {name: b, latitude: 1, longitude: 2}]", None, "the datum"),
        ("sites: [{name: a, x: 0, latitude: 1, longitude: 2}]", None, "not both"),
        ("sites: [{name: a, latitude: north, longitude: 2}]", None, "latitude must be a number"),
    ],
)
def test_a_bad_datum_is_refused(read, text, datum, message):
    with pytest.raises(PatrolError, match=message):
        read(text, datum=datum)
