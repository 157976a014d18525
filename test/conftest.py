from helpers import HAS_TORCH, needs_torch

collect_ignore = [] if HAS_TORCH else ["gpn"]


def pytest_collection_modifyitems(items):
    for item in items:
        if hasattr(item, "callspec") and "gpn_b" in str(item.callspec.params):
            item.add_marker(needs_torch)
