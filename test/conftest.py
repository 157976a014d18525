import os

import pytest

from browsing import browser_path, chromium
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
        if {"ros", "new_bench", "launch", "browser"} & set(item.fixturenames):
            item.add_marker(pytest.mark.slow)
    # The quick tests come last, so that no worker is left alone with a long one.
    items.sort(key=lambda item: item.get_closest_marker("slow") is None)


@pytest.fixture(scope="module")
def browser():
    """Not for the session, since Playwright holds the event loop that launch tests need."""
    pytest.importorskip("playwright", reason="needs playwright: pip install playwright")
    if browser_path() is None:
        pytest.skip("needs a browser: no chromium or google-chrome is on the PATH")
    with chromium() as started:
        yield started


@pytest.fixture(scope="session", autouse=True)
def _ros_home(tmp_path_factory):
    """Keeps the nodes' cache and logs out of the user's home."""
    os.environ["ROS_HOME"] = str(tmp_path_factory.mktemp("ros_home"))
