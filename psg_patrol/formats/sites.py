"""Opening any supported sites file as a game."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.formats.files import read_text
from psg_patrol.formats.patrolling_sim import parse_graph
from psg_patrol.formats.sites_csv import parse_sites_csv
from psg_patrol.formats.sites_yaml import parse_sites_yaml
from psg_patrol.game import Game

_TABLES = (".csv", ".tsv", ".txt")
_PARSERS = {".yaml": parse_sites_yaml, ".yml": parse_sites_yaml, ".graph": parse_graph}


def load_game(
    path: str | Path,
    *,
    speed: float | None = None,
    slot: float | None = None,
    max_idle: float | None = None,
    utility_column: str | None = None,
    name_column: str | None = None,
) -> Game:
    """Read a sites file, by its suffix. ``speed``, ``slot`` and ``max_idle`` override it."""
    path = Path(path).expanduser()
    suffix = path.suffix.lower()
    with located(path):
        text = read_text(path)
        if suffix in _TABLES:
            layout = parse_sites_csv(text, utility_column or "", name_column or "")
        elif suffix not in _PARSERS:
            raise unknown("kind of sites file", suffix, [*_PARSERS, *_TABLES])
        elif utility_column or name_column:
            raise PatrolError("has no columns; a utility or name column applies to CSV files only")
        else:
            layout = _PARSERS[suffix](text)
        asked: dict[str, Any] = {"speed": speed, "slot": slot, "max_idle": max_idle}
        return Game(
            replace(layout, **{k: value for k, value in asked.items() if value is not None})
        )
