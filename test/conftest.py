import importlib.util

import pytest

HAS_TORCH = importlib.util.find_spec("torch") is not None
collect_ignore = [] if HAS_TORCH else ["gpn"]


def pytest_collection_modifyitems(items):
    """A robot's own Python often has no torch."""
    for item in items:
        if not HAS_TORCH and "gpn_b" in str(getattr(getattr(item, "callspec", None), "params", "")):
            item.add_marker(pytest.mark.skip(reason="needs torch"))
