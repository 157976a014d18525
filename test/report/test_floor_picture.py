import io
from dataclasses import replace
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from helpers import point_game
from psg_patrol.floor.floor_plan import FREE, UNKNOWN, WALL
from psg_patrol.game import FloorPlan, Game, Layout, Site
from psg_patrol.report.floor_picture import floor_picture

NAMES = ["$5 and $6", r"$\frac{$", r"a\$b$", "--><script>x</script>", "&amp; ]]>", "_a^b%"]


def room_on_a_large_canvas():
    """Its walls span x from -3 to 4, and y from -2 to 3."""
    cells = np.full((400, 400), UNKNOWN, dtype=np.int8)
    cells[180:230, 170:240] = WALL
    cells[182:228, 172:238] = cells[200:210, 238:240] = FREE
    return FloorPlan(cells, 0.1, (-20, -20))


@pytest.mark.parametrize("grey_is_free", [False, True])
@pytest.mark.parametrize(("x", "right"), [(3, 4), (9, 9)])
def test_a_picture_shows_the_known_part_and_the_sites_with_a_margin(grey_is_free, x, right):
    floor = room_on_a_large_canvas()
    if grey_is_free:
        grey = floor.cells == UNKNOWN
        floor = replace(floor, cells=np.where(grey, FREE, floor.cells), grey_floor=grey)
    (axes,) = floor_picture(point_game([(-2, -1), (x, 0.5)], floor=floor)).axes
    limits = *axes.get_xlim(), *axes.get_ylim()
    margins = (np.array(limits) - (-3, right, -2, 3)) * (-1, 1, -1, 1)
    assert ((margins > 0.4) & (margins < 0.8)).all()
    (image,) = axes.images
    left, _, bottom, _ = image.get_extent()
    dark = np.argwhere(image.get_array()[..., 0] < 100)
    assert dark.min(axis=0) * 0.1 + (bottom, left) == pytest.approx((-2, -3))


def test_a_name_stays_plain_text():
    game = Game(Layout([Site(name, k, k * k) for k, name in enumerate(NAMES)]))
    pictures = []
    for fonts in ("path", "none"):
        with matplotlib.rc_context({"svg.fonttype": fonts}), io.StringIO() as stream:
            floor_picture(game).savefig(stream, format="svg")
            pictures.append(stream.getvalue())
    outlined, written = (list(ElementTree.fromstring(text).iter()) for text in pictures)
    assert not any(element.tag.endswith("script") for element in outlined + written)
    assert set(NAMES) <= {e.text for e in written if e.tag.endswith("text")}
