import os

import pytest

from isolation import isolate
from night import Night


@pytest.fixture
def ros(tmp_path):
    """Real node processes and a probe node, on real DDS."""
    try:
        from ros_bench import Bench
    except ImportError as error:
        if os.environ.get("PSG_REQUIRE_ROS"):
            raise
        pytest.skip(f"needs ROS 2 and a colcon build of psg_patrol: {error}")
    isolate()
    bench = Bench(tmp_path)
    yield bench
    bench.close()


@pytest.fixture
def night(ros, tmp_path):
    return Night(ros, tmp_path)
