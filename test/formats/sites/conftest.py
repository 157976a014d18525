import pytest

from psg_patrol.formats import load_game


@pytest.fixture
def read(tmp_path):
    """Write a file, and read its layout."""

    def read(text, name="w.yaml", **options):
        (tmp_path / name).write_bytes(text.encode() if isinstance(text, str) else text)
        return load_game(tmp_path / name, **options).layout

    return read
