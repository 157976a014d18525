import ast

import pytest

from helpers import ROOT

LAYERS = ["game", "strategies", "formats", "gpn", "studies", "report", "live", "nodes", "cli"]
ONLY_IN = {"rclpy": "nodes", "launch": "nodes", "launch_ros": "nodes", "torch": "gpn"}
ON_DEMAND = {("strategies/gpn_b.py", "gpn")}


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_point_one_way(layer):
    paths = list((ROOT / "psg_patrol" / layer).rglob("*.py"))
    assert paths
    for path in paths:
        name = path.relative_to(ROOT / "psg_patrol").as_posix()
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                prefix = f"{node.module}." if isinstance(node, ast.ImportFrom) else ""
                for alias in node.names:
                    top, part, *_ = f"{prefix}{alias.name}.".split(".")
                    assert ONLY_IN.get(top, layer) == layer, name
                    if top == "psg_patrol" and part in LAYERS and (name, part) not in ON_DEMAND:
                        assert LAYERS.index(part) <= LAYERS.index(layer), name
