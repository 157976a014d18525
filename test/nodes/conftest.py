import os
from contextlib import closing, contextmanager

import pytest

from isolation import isolate
from night import Night


@contextmanager
def _bench(folder):
    try:
        from ros_bench import Bench
    except ImportError as error:
        if os.environ.get("PSG_REQUIRE_ROS"):
            raise
        pytest.skip(f"needs ROS 2 and a colcon build of psg_patrol: {error}")
    with isolate(), closing(Bench(folder)) as bench:
        yield bench


@pytest.fixture
def ros(tmp_path):
    """Real node processes and a probe node, on real DDS."""
    with _bench(tmp_path) as bench:
        yield bench


@pytest.fixture(scope="module")
def new_bench(tmp_path_factory):
    """Opens the same, for a fixture whose nodes several tests share."""
    return lambda: _bench(tmp_path_factory.mktemp("shared"))


@pytest.fixture
def night(ros, tmp_path):
    return Night(ros, tmp_path)
