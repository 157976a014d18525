"""A folder of games whose map, travel times and fixed loop have been worked out already.

Each game is a folder of arrays, named by a hash of all that they depend on, our own code included.
The arrays are mapped and not read, so processes share their memory, and one that never looks at the
map never loads it. The folder may be deleted at any time.
"""

from __future__ import annotations

import hashlib
import json
import logging
import os
import shutil
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import fields, replace
from pathlib import Path
from typing import Any

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.floor import unexplored
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.travel import Travel
from psg_patrol.formats.maps.occupancy_map import image_of
from psg_patrol.formats.text.files import read_bytes
from psg_patrol.game import Game, Layout

_MOST_SITES = 1000
"""Beyond this, the arrays would take over 30 MB of the disk."""

_MOST_GAMES = 8
_CODE = ("floor/*.py", "formats/maps/*.py", "formats/game_cache.py", "game/game.py")
_OF_THE_FLOOR = ("cells", "clearance", "grey_floor", "resolution", "origin", "warnings")
_FACTS = "facts.json"
_LOG = logging.getLogger(__name__)


def cached_game(
    folder: Path, layout: Layout, maps: Sequence[Path], work_out: Callable[[], Game]
) -> Game:
    """What ``work_out`` returns for ``layout`` on ``maps``: a map and its masks, or nothing."""
    if len(layout.sites) > _MOST_SITES:
        return work_out()
    try:
        entry = folder / _key(layout, maps)
    except PatrolError:  # a file is missing or bad, and reading it for real says how
        return work_out()
    if game := _read(entry, layout, maps):
        return game
    with ExitStack() as stack:
        try:
            stack.enter_context(_alone_in(folder))
        except OSError as error:
            _warn(folder, error)
            return work_out()
        if game := _read(entry, layout, maps):
            return game
        with _travel_warnings() as warnings:
            game = work_out()
        try:
            if entry.name == _key(layout, maps):  # or else the map was saved again meanwhile
                _write(entry, game, warnings)
        except OSError as error:
            _warn(folder, error)
        return game


def _key(layout: Layout, maps: Sequence[Path]) -> str:
    package = Path(__file__).parents[1]
    code = [path for pattern in _CODE for path in sorted(package.glob(pattern))]
    code = [path for path in code if path.is_file()]  # colcon leaves links to files that have gone
    digest = hashlib.sha256(ascii((layout, [str(path) for path in maps])).encode())
    for path in (*code, *maps, *map(image_of, maps)):
        digest.update(hashlib.sha256(read_bytes(path)).digest())
    return digest.hexdigest()[:32]


def _read(entry: Path, layout: Layout, maps: Sequence[Path]) -> Game | None:
    try:
        facts = json.loads((entry / _FACTS).read_bytes())
        arrays = {
            name: np.asarray(np.load(entry / f"{name}.npy", mmap_mode="r"))
            for name in facts["arrays"]
        }
        if maps:
            layout = replace(layout, floor=_floor(arrays, facts, maps))
        found = facts | arrays | {"spots": [tuple(spot) for spot in facts["spots"]]}
        travel = Travel(**{part.name: found[part.name] for part in fields(Travel)})
        game = Game(layout, travel, facts["tour"])
    except (OSError, ValueError, EOFError, KeyError, TypeError):
        return None
    with suppress(OSError):
        os.utime(entry)
    for warning in (*facts.get("warnings", ()), *facts.get("travel_warnings", ())):
        _LOG.warning("%s", warning)
    return game


def _floor(arrays: dict[str, Any], facts: dict[str, Any], maps: Sequence[Path]) -> FloorPlan:
    files, warnings = tuple(path.resolve() for path in maps), tuple(facts["warnings"])
    floor = FloorPlan(arrays["cells"], facts["resolution"], tuple(facts["origin"]), files, warnings)
    floor = replace(floor, grey_floor=arrays.get("grey_floor"))
    return floor.with_clearance(arrays["clearance"])


def _write(entry: Path, game: Game, travel_warnings: list[str]) -> None:
    """The folder gets its name only once it is whole, and on the disk."""
    parts = {part.name: getattr(game.travel, part.name) for part in fields(Travel)}
    if floor := game.layout.floor:
        parts |= {name: getattr(floor, name) for name in _OF_THE_FLOOR}
    arrays = {name: part for name, part in parts.items() if isinstance(part, np.ndarray)}
    facts: dict[str, Any] = {name: part for name, part in parts.items() if name not in arrays}
    facts |= {"arrays": list(arrays), "tour": game.tour(), "travel_warnings": travel_warnings}

    draft = entry.with_name("draft")
    others = sorted(entry.parent.glob("?" * len(entry.name)), key=lambda path: path.stat().st_mtime)
    for stale in (draft, entry, *others[: 1 - _MOST_GAMES]):
        shutil.rmtree(stale, ignore_errors=True)
    draft.mkdir()
    for name, array in arrays.items():
        np.save(draft / f"{name}.npy", array)
    (draft / _FACTS).write_text(json.dumps(facts), encoding="utf-8")
    for path in draft.iterdir():
        with path.open("rb") as stream:
            os.fsync(stream.fileno())
    draft.rename(entry)


@contextmanager
def _travel_warnings() -> Iterator[list[str]]:
    """Collect what this thread is told of the ways, so that later readers can be told the same."""
    warnings: list[str] = []
    thread = threading.get_ident()

    def note(record: logging.LogRecord) -> bool:
        if record.thread == thread:
            warnings.append(record.getMessage())
        return True

    unexplored.LOG.addFilter(note)
    try:
        yield warnings
    finally:
        unexplored.LOG.removeFilter(note)


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    """Wait until no other process is at work in the folder, which is its owner's alone."""
    import fcntl  # the rest of the library also runs on Windows

    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def _warn(folder: Path, error: OSError) -> None:
    _LOG.warning(
        "%s: cannot be written (%s), so each process works out the travel times itself",
        folder,
        error.strerror,
    )
