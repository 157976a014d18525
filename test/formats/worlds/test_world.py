import shutil
import subprocess
from urllib.parse import unquote
from xml.etree import ElementTree

import numpy as np
import pytest

from helpers import CONFIG
from psg_patrol.cli.main import main
from psg_patrol.floor.floor_plan import WALL
from psg_patrol.formats import load_game
from psg_patrol.formats.worlds.sdf_world import format_world, write_world

OFFICE = CONFIG / "sites" / "office.yaml"


@pytest.fixture(params=["harmonic", "fortress"])
def world(tmp_path, request):
    text = OFFICE.read_text().replace("../maps", str(CONFIG / "maps"))
    (tmp_path / "s.yaml").write_text(text.replace("entrance", "'<a>::&Tür'"), encoding="utf-8")
    path = tmp_path / "my world.sdf"
    assert (
        main(["world", str(tmp_path / "s.yaml"), "--gazebo", request.param, "-o", str(path)]) == 0
    )
    return path


def assert_covers_the_walls_once(boxes):
    floor = load_game(OFFICE).layout.floor
    centres = floor.to_metres(np.stack(np.indices(floor.cells.shape), axis=-1))
    covered = sum(((low < centres) & (centres < high)).all(axis=-1) for low, high in boxes)
    assert (covered == (floor.cells == WALL)).all()


def test_the_walls_are_one_mesh_beside_the_world_that_faces_outwards(world):
    (wall,) = ElementTree.parse(world).findall(".//model[@name='walls']//collision")
    data = (world.parent / wall.findtext(".//uri")).read_bytes()
    records = np.frombuffer(data, [("points", "<f4", (4, 3)), ("", "<u2")], offset=84)
    assert len(records) == int.from_bytes(data[80:84], "little")
    normals, corners = records["points"][:, 0], records["points"][:, 1:]
    areas = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    assert np.allclose(areas / np.linalg.norm(areas, axis=1, keepdims=True), normals)
    tops = corners[normals[:, 2] == 1][::2, :, :2]
    assert_covers_the_walls_once(zip(tops.min(axis=1), tops.max(axis=1), strict=True))
    for box, outward in zip(corners.reshape(-1, 10, 3, 3), normals.reshape(-1, 10, 3), strict=True):
        middle = (box.min(axis=(0, 1)) + box.max(axis=(0, 1))) / 2
        assert (((box.mean(axis=1) - middle) * outward).sum(axis=1) > 0).all()


def test_as_text_alone_the_world_needs_no_other_file(capsys):
    assert main(["world", str(OFFICE)]) == 0
    text = capsys.readouterr().out
    assert text == format_world(load_game(OFFICE))
    root, boxes = ElementTree.fromstring(text), []
    for wall in root.findall(".//model[@name='walls']//collision"):
        place, size = (np.array(wall.findtext(t).split()[:2], float) for t in ("pose", ".//size"))
        boxes.append((place - size / 2, place + size / 2))
    assert_covers_the_walls_once(boxes)
    assert not root.findall(".//uri")


def test_without_a_map_there_is_no_mesh_and_the_speed_is_as_asked(tmp_path):
    write_world(load_game("small"), tmp_path / "w.sdf", speedup=3)
    assert [path.name for path in tmp_path.iterdir()] == ["w.sdf"]
    physics = ElementTree.parse(tmp_path / "w.sdf").find(".//physics")
    assert [float(part.text) for part in physics] == [0.01, 3]


def test_names_stay_text_and_the_plugins_are_the_releases(world, request):
    root = ElementTree.parse(world)
    assert "site_0_<a>::&Tür" in [unquote(model.get("name")) for model in root.iter("model")]
    expected = {
        "harmonic": ("gz-sim-diff-drive-system", "gz::sim::systems::DiffDrive"),
        "fortress": ("ignition-gazebo-diff-drive-system", "ignition::gazebo::systems::DiffDrive"),
    }[request.node.callspec.params["world"]]
    assert expected in [(p.get("filename"), p.get("name")) for p in root.iter("plugin")]


@pytest.mark.skipif(not shutil.which("ign"), reason="ignition-tools is not installed")
def test_sdformat_accepts_the_world(world):
    result = subprocess.run(["ign", "sdf", "-k", world], capture_output=True, text=True)
    assert (result.returncode, result.stdout.strip()) == (0, "Valid.")
    assert "Warning" not in result.stderr
