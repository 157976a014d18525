"""The planner's latest minimax strategies, kept so that a restart is at full strength at once."""

from __future__ import annotations

import hashlib
import io
import json
import logging
from contextlib import suppress
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats import read_strategy, write_strategy
from psg_patrol.formats.text.files import LARGE_MB, read_bytes, read_text, replacing
from psg_patrol.formats.text.json_tree import member, parse_json
from psg_patrol.formats.top_ups_record import top_ups_record, with_recorded_top_ups
from psg_patrol.formats.visit_log import beside
from psg_patrol.game import Game
from psg_patrol.options.groups import AttackerOptions
from psg_patrol.strategies import Settings

STRATEGIES_ENDING = "strategies"
_MOST_FILES = 16
_CODE = ("values", "floor", "game", "strategies")
_LOG = logging.getLogger(__name__)


class StrategyStore:
    """A folder beside the log, for its owner alone. A file's name is a hash of all it depends on.

    Trouble with the folder is logged, and costs only the time to optimise again.
    """

    def __init__(self, log: Path, robot: str = "") -> None:
        self._folder = beside(log, STRATEGIES_ENDING, robot)
        self._code = _code_digest()  # now, since an upgrade does not change the running search

    def load(self, game: Game, asked: Settings, attacker: AttackerOptions) -> Settings | None:
        """What tuning made of ``asked`` before, if that was kept."""
        path = self._path(game, asked, attacker)
        try:
            path.stat()
        except OSError:
            return None
        try:
            tuned = replace(asked, solution=read_strategy(path, game.without_docks))
            with located(path):
                top_ups = member(parse_json(read_text(path, LARGE_MB)), "top_ups")
                tuned = with_recorded_top_ups(tuned, top_ups, game)
        except PatrolError as error:
            _LOG.warning("passing over a damaged file, to optimise again: %s", error)
            return None
        with suppress(OSError):
            path.touch()
        return tuned

    def save(self, game: Game, asked: Settings, attacker: AttackerOptions, tuned: Settings) -> None:
        """Keep what tuning made of ``asked``, in place of the file that was used longest ago."""
        if tuned.solution is None:
            return
        write_strategy(text := io.StringIO(), tuned.solution)
        content = json.loads(text.getvalue()) | {"top_ups": top_ups_record(tuned)}
        try:
            self._folder.mkdir(mode=0o700, exist_ok=True)
            with replacing(self._path(game, asked, attacker), permissions=0o600) as stream:
                json.dump(content, stream, ensure_ascii=False)
            files = sorted(self._folder.iterdir(), key=lambda path: path.stat().st_mtime)
            for path in files[:-_MOST_FILES]:
                if path.suffix in (".json", ".part"):
                    path.unlink()
        except (OSError, PatrolError) as error:
            _LOG.warning("the strategy is not kept for a restart: %s", error)

    def _path(self, game: Game, asked: Settings, attacker: AttackerOptions) -> Path:
        layout = game.layout
        facts = [getattr(layout, part.name) for part in fields(layout) if part.name != "floor"]
        facts += [asked, AttackerOptions.from_values(attacker.as_values()), game.travel.spots]
        digest = hashlib.sha256(self._code + ascii(facts).encode())
        for times in (game.travel.legs, game.travel.dwells):
            digest.update(np.ascontiguousarray(times).tobytes())
        return self._folder / f"{digest.hexdigest()[:32]}.json"


def _code_digest() -> bytes:
    package, digest = Path(__file__).parents[2], hashlib.sha256()
    for folder in _CODE:
        for path in sorted((package / folder).rglob("*.py")):
            if path.is_file():  # colcon leaves links to files that have gone
                digest.update(hashlib.sha256(read_bytes(path)).digest())
    return digest.digest()
