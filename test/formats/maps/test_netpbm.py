import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.floor.floor_plan import FREE, UNKNOWN, WALL
from psg_patrol.formats.maps.occupancy_map import read_floor_plan

MAP = "{image: m.pgm, resolution: 1, origin: [0, 0, 0], occupied_thresh: 0.65, free_thresh: 0.2}"


@pytest.fixture
def cells(tmp_path):
    def cells(data):
        (tmp_path / "m.pgm").write_bytes(data)
        (tmp_path / "m.yaml").write_text(MAP)
        return read_floor_plan(tmp_path / "m.yaml").cells.tolist()

    return cells


@pytest.mark.parametrize(
    "data",
    [
        b"P2\n# GIMP\n3 1\n255\n0\n128 # grey\n255\n",
        b"P3 3 1 15  0 0 0  8 8 8  15 15 15",
        b"P5 3 1 100 \x00\x32\x64",
        b"P5 3 1 1023 \0\0\2\0\3\xff",
        b"P5 3 1 65535 \0\0\x80\0\xff\xff",
        b"P5\r\n#\r\n3 1\r\n255\n\n\x80\xff",
        b"P6 3 1 100 \0\0\0\x32\x32\x32\x64\x64\x64",
    ],
)
def test_every_form_of_pgm_reads_alike_whatever_pillow_is_installed(cells, data):
    assert cells(data) == [[WALL, UNKNOWN, FREE]]


@pytest.mark.parametrize("data", [b"P1 3 1 1 01", b"P4 3 1 \xa0"])
def test_in_a_bitmap_one_is_black(cells, data):
    assert cells(data) == [[WALL, FREE, WALL]]


@pytest.mark.parametrize(
    "data",
    [b"P2 2 1 9 1", b"P2 1 1 9 10", b"P2 1 1 9 x", b"P2 1 1 0 0", b"P2 0 0 9 ", b"P1 1 1 2"],
)
def test_a_damaged_one_is_refused(cells, data):
    with pytest.raises(PatrolError, match="not a whole PGM"):
        cells(data)
