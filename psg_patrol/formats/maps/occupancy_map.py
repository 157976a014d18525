"""Nav2's occupancy maps and keep-out masks: a YAML file and the image that it names."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from yaml import Node, ScalarNode

from psg_patrol.arrays import Flags, Ints
from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.floor_plan import FREE, KEEP_OUT, WALL, FloorPlan, without_specks
from psg_patrol.formats.maps.images import Pixels, parse_image
from psg_patrol.formats.maps.shades import MODES, UNEXPLORED_GREY, Legend, cells_of, greys_of
from psg_patrol.formats.text import yaml_tree as tree
from psg_patrol.formats.text.files import read_bytes, read_text
from psg_patrol.values import Range, boolean, choice, number, user_path

_REQUIRED = ("image", "resolution", "origin", "occupied_thresh", "free_thresh")

Reading = Callable[[Pixels, Legend], Ints]
"""Gives each pixel its kind of cell."""


def read_floor_plan(path: str | Path, keepouts: Sequence[str | Path] = ()) -> FloorPlan:
    """Read a map's YAML file. Cells that any mask marks as occupied become keep-out zones."""
    floor = masked_plan([user_path(file) for file in (path, *keepouts)], cells_of)
    for warning in floor.warnings:
        logging.getLogger(__name__).warning("%s", warning)
    return floor


def masked_plan(files: Sequence[Path], reading: Reading) -> FloorPlan:
    """The plan of a map and its masks. Its warnings are not logged."""
    floor = _read(files[0], reading, is_mask=False)
    cells, doubts = floor.cells, floor.warnings
    for file in files[1:]:
        mask = _read(file, reading, is_mask=True)
        cells = np.where(_covered(floor, mask) & (cells != WALL), np.int8(KEEP_OUT), cells)
        doubts += mask.warnings
    return replace(floor, cells=cells, files=tuple(f.resolve() for f in files), warnings=doubts)


def image_of(path: Path) -> Path:
    """The image that a map's YAML file names."""
    with located(path):
        return _image(path, _entries(path))


def is_map(path: Path) -> bool:
    """Whether a YAML file has most of a map's keys, and no list that could hold sites."""
    try:
        text = read_text(path)
        if not any(word in text.lower() for word in ("resolution", "_thresh")):  # spares parsing
            return False
        entries = tree.mapping(tree.parse(text), "the file")
    except PatrolError:
        return False
    top = {key.lower(): value for key, value in entries.items()}
    is_flat = all(isinstance(value, ScalarNode) for key, value in top.items() if key != "origin")
    return is_flat and len(top.keys() & _REQUIRED) > len(_REQUIRED) / 2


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


def _read(path: Path, reading: Reading, is_mask: bool) -> FloorPlan:
    with located(path):
        top = _entries(path)
        origin = tree.numbers(top["origin"], "origin", (3,))
        resolution = tree.number(top["resolution"], "resolution", Range(1e-4, 1e3))
        legend, image = _legend(top), _image(path, top)
        with located(image):
            pixels = parse_image(read_bytes(image)).upside_down()
    cells = np.ascontiguousarray(reading(pixels, legend))
    grey_floor = None if is_mask or legend.negated else _grey_floor(pixels, cells, resolution)
    doubts = []
    if origin[2]:
        doubts.append("the origin's yaw is not 0. It is ignored here, as by Nav2's costmap")
    if grey_floor is not None:
        doubts.append(_grey_warning(legend, grey_floor.sum() * resolution**2))
    warnings = tuple(f"{path}: {doubt}" for doubt in doubts)
    return FloorPlan(cells, resolution, (origin[0], origin[1]), (), warnings, grey_floor)


def _legend(top: dict[str, Node]) -> Legend:
    words = {key: tree.text(top[key], key).lower() for key in ("negate", "mode") if key in top}
    negate = words.get("negate", "0")
    negated = negate == "1" or (negate != "0" and boolean("negate", negate))
    mode = choice("mode", words.get("mode", "trinary"), MODES)
    occupied, free = (tree.number(top[key], key, Range(0, 1)) for key in _REQUIRED[3:])
    number("free_thresh", free, Range(0, occupied))
    return Legend(mode, negated, occupied, free)


def _grey_floor(pixels: Pixels, cells: Ints, resolution: float) -> Flags | None:
    """The soft edges of a drawn map have stray pixels of any grey, which do not count."""
    grey = without_specks((greys_of(pixels) == UNEXPLORED_GREY) & (cells == FREE), resolution)
    return grey if grey.any() else None


def _grey_warning(legend: Legend, area: float) -> str:
    cause, mend = f"free_thresh {legend.free_thresh:g}", "free_thresh: 0.196"
    if legend.mode == "scale":
        cause, mend = "mode scale", f"mode: trinary and {mend}"
    return (
        f"with {cause}, the grey ({UNEXPLORED_GREY}) of unexplored space counts as free, here as "
        f"in Nav2, and ways may cross its {area:,.1f} square metres; set {mend} to keep it unknown"
    )
