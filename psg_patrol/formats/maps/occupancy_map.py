"""Nav2's occupancy maps and keep-out masks: a YAML file and the image that it names."""

from __future__ import annotations

import io
import logging
import warnings
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from yaml import Node

from psg_patrol.arrays import Flags, Floats, Ints
from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, UNKNOWN, WALL, FloorPlan
from psg_patrol.formats.maps.netpbm import parse_netpbm
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.formats.text.files import read_bytes, read_text
from psg_patrol.values import Range, boolean, choice, number, user_path

MAX_PIXELS = 40_000_000
_REQUIRED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF")


def read_floor_plan(path: Path, keepouts: Sequence[Path] = ()) -> FloorPlan:
    """Read a map. Cells that any mask marks as occupied become keep-out zones."""
    floor, *masks = map(_read, (path, *keepouts))
    cells = floor.cells
    for mask in masks:
        cells = np.where(_covered(floor, mask) & (cells == FREE), np.int8(KEEP_OUT), cells)
    files = tuple(file.resolve() for file in (path, *keepouts))
    doubts = tuple(warning for plan in (floor, *masks) for warning in plan.warnings)
    for doubt in doubts:
        logging.getLogger(__name__).warning("%s", doubt)
    return replace(floor, cells=cells, files=files, warnings=doubts)


def image_of(path: Path) -> Path:
    """The image that a map's YAML file names."""
    with located(path):
        return _image(path, _entries(path))


def _entries(path: Path) -> dict[str, Node]:
    root = tree.parse(read_text(path))
    top = tree.mapping(root, "a map file", (*_REQUIRED, "negate", "mode"), others=True)
    tree.require(root, top, "the map file", *_REQUIRED)
    return top


def _image(path: Path, top: dict[str, Node]) -> Path:
    return path.parent / user_path(tree.text(top["image"], "image"))


def _covered(floor: FloorPlan, mask: FloorPlan) -> Flags:
    """A mask may have its own origin and resolution."""
    walls, indices = np.pad(mask.cells == WALL, 1), []
    for axis, count in enumerate(floor.cells.shape):
        centres = floor.origin[1 - axis] + (np.arange(count) + 0.5) * floor.resolution
        index = np.floor((centres - mask.origin[1 - axis]) / mask.resolution) + 1
        indices.append(index.clip(0, walls.shape[axis] - 1).astype(int))
    covered: Flags = walls[np.ix_(*indices)]
    return covered


def _read(path: Path) -> FloorPlan:
    with located(path):
        top = _entries(path)
        origin = tree.numbers(top["origin"], "origin", (3,))
        doubts = []
        if origin[2]:
            doubts.append("the origin's yaw is not 0. It is ignored here, as by Nav2's costmap")
        resolution = tree.number(top["resolution"], "resolution", Range(1e-4, 1e3))
        kinds = _kinds_by_grey(top)
        image = _image(path, top)
        with located(image):
            grey, opaque = _pixels(read_bytes(image))
    cells = np.where(opaque, kinds[grey], np.int8(UNKNOWN))
    return FloorPlan(
        np.ascontiguousarray(cells[::-1]),
        resolution,
        (origin[0], origin[1]),
        warnings=tuple(f"{path}: {doubt}" for doubt in doubts),
    )


def _kinds_by_grey(top: dict[str, Node]) -> Ints:
    """As in Nav2, only a fully occupied cell stops the robot in the modes scale and raw."""
    words = {key: tree.text(top[key], key).lower() for key in ("negate", "mode") if key in top}
    negate = words.get("negate", "0")
    negated = negate == "1" or (negate != "0" and boolean("negate", negate))
    mode = choice("mode", words.get("mode", "trinary"), ("trinary", "scale", "raw"))
    occupied, free = (tree.number(top[key], key, Range(0, 1)) for key in _REQUIRED[3:])
    number("free_thresh", free, Range(0, occupied))
    grey = np.arange(256)
    occupancy: Floats = grey / 255 if negated else 1 - grey / 255
    if mode == "raw":
        return np.select([grey < 100, grey == 100], [FREE, WALL], UNKNOWN).astype(np.int8)
    between = FREE if mode == "scale" else UNKNOWN
    return np.select([occupancy <= free, occupancy >= occupied], [FREE, WALL], between).astype(
        np.int8
    )


def _pixels(data: bytes) -> tuple[Any, Any]:
    """Each pixel's grey from 0 to 255, and whether it is opaque."""
    from PIL import Image

    too_large = f"has more than {MAX_PIXELS:,} pixels; crop it, or lower its resolution"
    try:
        if netpbm := parse_netpbm(data):
            if netpbm.width * netpbm.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            return np.asarray(Image.fromarray(netpbm.pixels()).convert("L")), True
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data), formats=_IMAGE_FORMATS)
        if image.width * image.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        image.load()
        if image.mode.startswith("I"):  # 16 bits
            return (np.asarray(image) >> 8).clip(0, 255), True
        if "A" not in image.mode and "transparency" not in image.info:
            return np.asarray(image.convert("L")), True
        both = np.asarray(image.convert("RGBA").convert("LA"))
        return both[..., 0], both[..., 1] == 255
    except Image.DecompressionBombError:
        raise PatrolError(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise PatrolError("is not a whole PGM, PNG, BMP, JPEG or TIFF image") from None
