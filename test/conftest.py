import os

import pytest

from helpers import HAS_TORCH, needs_torch

# Humble always checks each field's type as it is set. Later releases do so only on request.
os.environ["ROS_PYTHON_CHECK_FIELDS"] = "1"

collect_ignore = [] if HAS_TORCH else ["gpn"]


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if hasattr(item, "callspec") and "gpn_b" in str(item.callspec.params):
            item.add_marker(needs_torch)
            item.add_marker(pytest.mark.slow)
        if {"ros", "new_bench", "launch"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    # The quick tests come last, so that no worker is left alone with a long one.
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)


@pytest.fixture(scope="session", autouse=True)
def _ros_home(tmp_path_factory):
    """Keeps the nodes' cache and logs out of the user's home."""
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros_home"))
