import ast
import re
from pathlib import Path

import pytest

from helpers import ROOT

SOURCE = ROOT / "psg_patrol"
LAYERS = [
    "values",
    "floor",
    "game",
    "strategies",
    "formats",
    "gpn",
    "options",
    "studies",
    "report",
    "live",
    "nodes",
    "cli",
]
ONLY_IN = {"rclpy": "nodes/", "launch": "nodes/", "launch_ros": "nodes/", "torch": "gpn/"}
ON_DEMAND = {("strategies/paper/gpn_b.py", "gpn")}


def imported_by(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
            yield from (prefix + alias.name for alias in node.names)


def test_every_folder_is_a_layer():
    assert sorted(path.parent.name for path in SOURCE.glob("*/__init__.py")) == sorted(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    for path in (SOURCE / layer).rglob("*.py"):
        name = path.relative_to(SOURCE).as_posix()
        for imported in imported_by(path):
            top, part, *_ = f"{imported}.".split(".")
            assert name.startswith(ONLY_IN.get(top, "")), name
            if top == "psg_patrol" and part in LAYERS and (name, part) not in ON_DEMAND:
                assert LAYERS.index(part) <= LAYERS.index(layer), name


def test_only_one_file_reaches_into_rclpy():
    private = re.compile(r"\.handle\b|_rclpy|rclpy\.impl|_parameter_overrides|\bnode\._")
    users = [path.name for path in SOURCE.rglob("*.py") if private.search(path.read_text("utf-8"))]
    assert users == ["rclpy_internals.py"]


def test_the_tests_mirror_the_source():
    folders = {path.parent.relative_to(ROOT / "test") for path in ROOT.glob("test/**/test_*.py")}
    assert {folder for folder in folders if not (SOURCE / folder).is_dir()} == {
        Path("launch_tests")
    }
