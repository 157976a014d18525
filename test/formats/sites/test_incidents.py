import csv
import random
from collections import Counter
from pathlib import Path

import numpy as np
import pytest

from helpers import CONFIG, DATA, needs_data
from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.formats import load_game
from psg_patrol.formats.sites.incidents import Grouping, parse_incidents
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml, parse_sites_yaml
from psg_patrol.formats.text.yaml_tree import parse
from psg_patrol.game import Layout, Site

RECORDS = """\
x,y,Area,offence_category
0,0,no,theft
4,2,NO,Arson
30,5,007,theft
,,007,theft
n/a,n/a,007,theft
31,6,,theft
9e6,0,007,theft
"""


def test_rows_are_grouped_by_area_and_the_dropped_ones_named():
    result = parse_incidents(RECORDS, Grouping())
    assert result.layout.sites == (Site("007", 30, 5, 1), Site("no", 2, 1, 2))
    assert result.dropped == {
        "no position": [5, 6],
        "no area": [7],
        "over 100 km from the rest": [8],
    }
    assert (result.used, result.grouped_by) == (3, "Area")


def test_rows_are_grouped_by_cell_and_weighted_by_category():
    result = parse_incidents(RECORDS, Grouping(cell=10, weights={"theft": 0.5, "arson": 4}))
    assert result.layout.sites == (Site("cell_0_0", 2, 1, 4.5), Site("cell_3_0", 30.5, 5.5, 1))
    assert parse_incidents(RECORDS, Grouping(weights={"arson": 1})).dropped["another category"] == [
        2,
        4,
    ]


@pytest.mark.parametrize(
    ("text", "grouping", "message"),
    [
        (RECORDS, Grouping(weights={"thefts": 1}), "did you mean 'theft'"),
        (RECORDS, Grouping(area_column="zone"), "unknown column 'zone'"),
        ("x,y,note\n1,2,a\n", Grouping(), "found no area column"),
        ("x,y,area\n1,1,\n", Grouping(), "every row was dropped: no area"),
        ("x,y,area\n,,a\n", Grouping(), "no row has a position"),
        ("x,y,area\n1.5.2,1,a\n", Grouping(), "line 2: x must be a number"),
    ],
)
def test_bad_records_are_refused(text, grouping, message):
    with pytest.raises(PatrolError, match=message):
        parse_incidents(text, grouping)


def test_a_written_sites_file_reads_back_unchanged():
    rng, letters = (
        random.Random(0),
        ["no", "0", "7", "1e3", "é", "~", " ", *"<>&*!#:,[]{}'\"\\-=%@|"],
    )
    names = {"".join(rng.choices(letters, k=rng.randint(1, 4))).strip() for _ in range(500)} - {""}
    awkward = Layout([Site(name, rng.random(), 1e-7, [0, 1e-9]) for name in sorted(names)])
    files = (CONFIG / "sites" / f"{name}.yaml" for name in ("example", "small"))
    for layout in (awkward, *(load_game(path).layout for path in files)):
        assert parse_sites_yaml(parse(format_sites_yaml(layout)), Path())[0] == layout


@needs_data
def test_the_denver_sample(tmp_path, capsys):
    records = DATA / "denver" / "crime_sample_20000.csv"
    assert main(["import", str(records), "-o", str(tmp_path / "d.yaml"), "--speed", "10"]) == 0
    assert "78 sites from 19971 rows" in capsys.readouterr().err
    game = load_game(tmp_path / "d.yaml")
    counts = Counter(
        row["NEIGHBORHOOD_ID"] for row in csv.DictReader(records.read_text().splitlines())
    )
    assert all(site.utility == (counts[site.name],) for site in game.layout.sites)
    whole = load_game(DATA / "denver" / "neighborhoods.csv", speed=10)
    order = [whole.index(name) for name in game.names]
    assert np.abs(game.travel.seconds - whole.travel.seconds[np.ix_(order, order)]).mean() < 10


def test_a_datum_places_incidents_and_flags_for_waypoints_are_refused(tmp_path, capsys):
    path, out = tmp_path / "i.csv", tmp_path / "s.yaml"
    path.write_text("lat,lon,area\n48.1,11.5,here\n48.101,11.5,north\n")
    assert main(["import", str(path), "--datum", "48.1,11.5", "-o", str(out)]) == 0
    layout = load_game(out).layout
    assert layout.frame == "map"
    places = np.array([(site.x, site.y) for site in layout.sites])
    assert places == pytest.approx(np.array([(0, 0), (0, 111.2)]), abs=0.05)
    assert main(["import", str(path), "--yaw-unit", "deg"]) == 2
    assert "yaw_unit does not apply to incident records" in capsys.readouterr().err
