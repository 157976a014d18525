import json
import shutil

import numpy as np
import pytest
from PIL import Image

from helpers import ROOT
from psg_patrol.cli.main import main
from psg_patrol.formats import load_game
from psg_patrol.game import propose_sites


@pytest.fixture(autouse=True)
def _in_a_folder_with_a_map(tmp_path, monkeypatch):
    for path in ROOT.glob("test/stored/slam_*"):
        shutil.copy(path, tmp_path)
    mask = np.full((60, 80), 254, dtype=np.uint8)
    mask[:, 35:45] = 0
    Image.fromarray(mask).save(tmp_path / "mask.png")
    text = (tmp_path / "slam_map.yaml").read_text()
    (tmp_path / "mask.yaml").write_text(text.replace("slam_map", "mask"))
    monkeypatch.chdir(tmp_path)


def test_a_map_alone_gives_sites_on_which_a_patrol_is_planned_and_scored(tmp_path, capsys):
    (tmp_path / "deep").mkdir()
    flags = ["--range", "3", "--coverage", "99%", "--radius", "0.3", "--speed", "0.4"]
    assert main(["import", "slam_map.yaml", *flags, "-o", "deep/s.yaml"]) == 0
    layout, said = load_game("deep/s.yaml").layout, capsys.readouterr().err
    proposal = propose_sites(layout.floor, sight_range=3, coverage=0.99, radius=0.3)
    assert layout.sites == proposal.sites
    assert (layout.radius, layout.speed, layout.turn_time) == (0.3, 0.4, 0.5)
    assert f"{len(layout.sites)} sites see 100% of the reachable floor within 3 m" in said
    assert main(["plan", "deep/s.yaml", "--algorithm", "tour", "--visits", "400", "-o", "t"]) == 0
    assert main(["score", "deep/s.yaml", "t", "--json"]) == 0
    assert 0 < json.loads(capsys.readouterr().out)["full"]["payoff"] < 100


def test_the_part_that_was_left_out_can_be_taken_as_the_command_says(capsys):
    command, sides = ["import", "slam_map.yaml", "--keepout", "mask.yaml", "-o", "s.yaml"], []
    for _ in range(2):
        assert main(command) == 0
        layout, said = load_game("s.yaml").layout, capsys.readouterr().err
        assert [path.name for path in layout.floor.files] == ["slam_map.yaml", "mask.yaml"]
        sides += {site.x < 4 for site in layout.sites}
        command += said[said.index("--start") :].split()[:3]
    assert sorted(sides) == [False, True]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("slam_map.yaml -o slam_map.yaml", "is the input"),
        ("slam_map.yaml --keepout mask.yaml -o mask.yaml", "is the input"),
        ("slam_map.yaml --map mask.yaml", "map does not apply"),
        ("slam_map.yaml --cell 3", "is a map"),
        ("slam_map.yaml --coverage 0.95", "coverage, in percent, must be above 1"),
        ("slam_map.yaml --range far", "range must be a number"),
        ("slam_map.yaml --start -3 2", "slam_map.yaml: start (-3, 2) is off the map"),
        ("slam_sites.yaml --range 4", "the map file has no 'image'"),
        ("missing.yaml --range 4", "missing.yaml: no such file"),
        ("slam_strategy_v1.json --range 4", "--range applies to a map's YAML file only"),
    ],
)
def test_bad_input_is_refused_and_nothing_is_written(tmp_path, capsys, words, message):
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    assert main(["import", "-o", "s.yaml", *words.split()]) == 2
    assert message in capsys.readouterr().err
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before
