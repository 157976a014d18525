import os
import shutil
import subprocess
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


@pytest.fixture
def hosts():
    """Two network namespaces that are joined only to each other."""
    names = [f"psg{os.getpid()}{side}" for side in "ab"]
    if not shutil.which("ip") or subprocess.run(["ip", "netns", "add", names[0]]).returncode:
        pytest.skip("needs iproute2, and the right to make network namespaces")

    def ip(host, words):
        subprocess.run(["ip", "-n", names[host], *words.split()], check=True)

    try:
        subprocess.run(["ip", "netns", "add", names[1]], check=True)
        ip(0, f"link add wire type veth peer name wire netns {names[1]}")
        for host in (0, 1):
            for words in (
                f"addr add 10.99.0.{host + 1}/24 dev wire",
                "link set lo up",
                "link set wire up",
            ):
                ip(host, words)
        yield names, ip
    finally:
        for name in names:
            subprocess.run(["ip", "netns", "delete", name])
