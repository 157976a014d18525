import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import fields

import numpy as np
import pytest
from PIL import Image

from helpers import CONFIG, ROOT
from psg_patrol.errors import PatrolError
from psg_patrol.formats import game_cache, load_game
from psg_patrol.game import game as game_module


@pytest.fixture
def office(tmp_path):
    shutil.copytree(CONFIG, tmp_path / "config")
    return tmp_path / "config" / "sites" / "office.yaml"


@pytest.fixture
def worked_out(monkeypatch):
    layouts, real = [], game_module.work_out_travel

    def counted(layout):
        layouts.append(layout)
        time.sleep(0.01)  # so that other threads get their turn
        return real(layout)

    monkeypatch.setattr(game_module, "work_out_travel", counted)
    return layouts


def assert_same(game, other):
    for part in fields(game.travel):
        mine, theirs = getattr(game.travel, part.name), getattr(other.travel, part.name)
        assert type(mine) is type(theirs)
        assert np.array_equal(mine, theirs) if isinstance(mine, np.ndarray) else mine == theirs
    assert (game.tour(), game.loop_payoff) == (other.tour(), other.loop_payoff)
    floor, other_floor = game.layout.floor, other.layout.floor
    assert (floor is None) == (other_floor is None)
    for name in [*(part.name for part in fields(floor)), "clearance"] if floor else ():
        assert np.array_equal(getattr(floor, name), getattr(other_floor, name))


@pytest.mark.parametrize("sites", ["office", "example", *sorted(ROOT.glob("test/stored/sites*"))])
def test_a_game_is_worked_out_once_and_comes_back_whole(sites, tmp_path, worked_out):
    with ThreadPoolExecutor(4) as pool:
        games = list(pool.map(lambda _: load_game(sites, cache=tmp_path / "c"), range(4)))
    assert len(worked_out) == 1
    for game in games:
        assert_same(game, load_game(sites))
    assert (tmp_path / "c").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("change", ["image", "map", "site", "radius", "speed", "keepout"])
def test_no_change_of_the_input_is_missed(office, tmp_path, change):
    before, options, maps = load_game(office, cache=tmp_path), {}, office.parents[1] / "maps"
    pixels = np.array(Image.open(maps / "office.png").convert("L"))
    middle = np.array(pixels.shape) // 2
    pixels[middle[0] : middle[0] + 2, middle[1] : middle[1] + 2] ^= 255
    text = (maps / "office.yaml").read_text()
    if change == "image":
        Image.fromarray(pixels).save(maps / "office.png")
    elif change == "map":
        (maps / "office.yaml").write_text(text.replace("resolution: 0.05", "resolution: 0.0501"))
    elif change == "site":
        office.write_text(office.read_text().replace("x: -10.5,", "x: -10.501,"))
    elif change == "keepout":
        Image.fromarray(pixels).save(maps / "mask.png")
        (maps / "mask.yaml").write_text(text.replace("office.png", "mask.png"))
        options = {"keepout": maps / "mask.yaml"}
    else:
        options = {change: 0.3}
    after = load_game(office, cache=tmp_path, **options)
    assert_same(after, load_game(office, **options))
    with pytest.raises(AssertionError):
        assert_same(after, before)


@pytest.mark.parametrize("kept", [0, 0.9, None], ids=["emptied", "cut", "deleted"])
@pytest.mark.slow
def test_a_damaged_entry_is_made_again(tmp_path, worked_out, kept):
    right = load_game("office", cache=tmp_path)
    paths = sorted(tmp_path.glob("*/*"))
    for path in paths:
        data = path.read_bytes()
        path.unlink()
        if kept is not None:
            path.write_bytes(data[: int(kept * len(data))])
        assert_same(load_game("office", cache=tmp_path), right)
    assert len(worked_out) == len(paths) + 1 > 5


def test_a_folder_that_cannot_be_written_costs_only_a_warning(tmp_path, caplog):
    (tmp_path / "file").touch()
    assert_same(load_game("small", cache=tmp_path / "file" / "cache"), load_game("small"))
    assert "cannot be written" in caplog.text


def test_the_maps_warnings_and_errors_are_the_same_from_the_cache(office, tmp_path, caplog):
    path = office.parents[1] / "maps" / "office.yaml"
    lines = [
        f"{line[: line.rindex(',')]}, 1]" if "origin" in line else line for line in path.open()
    ]
    path.write_text("\n".join(lines))
    for _ in range(2):
        load_game(office, cache=tmp_path)
    assert caplog.text.count("the origin's yaw is not 0") == 2
    path.with_suffix(".png").unlink()
    with pytest.raises(PatrolError, match=r"office\.png: no such file"):
        load_game(office, cache=tmp_path)


@pytest.mark.parametrize(
    ("free_thresh", "warning"), [(0.25, "the grey (205)"), (0.196, "site 'b' is in unexplored")]
)
def test_a_node_is_told_of_unexplored_space_and_drives_without_scipy(
    tmp_path, caplog, free_thresh, warning
):
    Image.fromarray(np.repeat(np.uint8([[254, 205]]), 30, 1).repeat(20, 0)).save(tmp_path / "m.png")
    keys = f"origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: {free_thresh}"
    (tmp_path / "m.yaml").write_text(f"{{image: m.png, resolution: 0.1, {keys}}}")
    sites = tmp_path / "s.yaml"
    sites.write_text("{map: m.yaml, sites: [{name: a, x: 1, y: 1}, {name: b, x: 5, y: 1}]}")
    assert_same(*(load_game(sites, cache=tmp_path / "c") for _ in range(2)))
    assert caplog.text.count(warning) == 2
    program = f"""
import sys
sys.modules["scipy"] = sys.modules["PIL"] = None
from psg_patrol.formats import load_game
from psg_patrol.live.driving.detours import Detours
from psg_patrol.live.simulation.kinematics import KinematicRobot
game = load_game({str(sites)!r}, cache={str(tmp_path / "c")!r})
assert len(Detours(game.layout).way(KinematicRobot(game).pose[:2], (2, 1), 0)) == 2
"""
    node = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, cwd=tmp_path
    )
    assert (node.returncode, warning in node.stderr) == (0, True), node.stderr


def test_only_the_latest_games_are_kept(tmp_path, worked_out):
    for speed in range(1, 13):
        load_game("small", speed=speed, cache=tmp_path)
        load_game("small", speed=1, cache=tmp_path)
    assert (len(list(tmp_path.glob("*/facts.json"))), len(worked_out)) == (8, 12)


def test_a_link_that_an_earlier_build_left_does_not_stop_the_cache(
    tmp_path, worked_out, monkeypatch
):
    (tmp_path / "floor").mkdir()
    (tmp_path / "floor" / "moved.py").symlink_to(tmp_path / "gone.py")
    monkeypatch.setattr(game_cache, "__file__", str(tmp_path / "formats" / "game_cache.py"))
    for _ in range(2):
        load_game("small", cache=tmp_path / "cache")
    assert len(worked_out) == 1
