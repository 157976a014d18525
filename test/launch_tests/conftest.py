import shutil
import sys

import pytest

from helpers import ROOT

sys.path.append(str(ROOT / "test" / "nodes"))
from nodes.conftest import ros  # noqa: F401


@pytest.fixture
def launch(request, tmp_path, monkeypatch):
    """Starts ``ros2 launch`` with some arguments."""
    if not shutil.which("ros2"):
        pytest.skip("needs `ros2 launch`, which only a full ROS 2 has")
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    monkeypatch.setenv("PYTHONUNBUFFERED", "1")
    bench = request.getfixturevalue("ros")
    return lambda *arguments: bench.spawn("ros2", "launch", *arguments)
