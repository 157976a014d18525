"""Which sites the robot may be sent to: what the operator has said, and what was missed lately."""

from __future__ import annotations

import json
import time
from pathlib import Path

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.text.files import read_text, replacing
from psg_patrol.formats.text.json_tree import items, member, parse_json
from psg_patrol.game import Game
from psg_patrol.values import boolean

STATE_ENDING = "state.json"
_MOST_DOUBLINGS = 4


class SiteAvailability:
    """A missed site rests for ``retry_after`` real seconds, and twice as long after each new miss.

    Args:
        path: where the operator's choices are kept across restarts, if anywhere.

    Attributes:
        paused: whether the robot is to stand still.
        closed: the sites that are out of the patrol.
    """

    def __init__(self, game: Game, retry_after: float, path: Path | None = None) -> None:
        self._game, self._retry_after, self._path = game, retry_after, path
        self.paused = False
        self.closed: set[int] = set()
        self._misses: dict[int, tuple[int, float]] = {}
        if path and path.exists():
            self._load(path)

    @property
    def blocked(self) -> set[int]:
        """The sites that are resting after a miss."""
        return {site for site, (_, until) in self._misses.items() if time.monotonic() < until}

    def missed(self, site: int) -> None:
        """Let a site rest."""
        count = min(self._misses[site][0] + 1, _MOST_DOUBLINGS) if site in self._misses else 0
        self._misses[site] = count, time.monotonic() + self._retry_after * 2**count

    def visited(self, site: int) -> None:
        """Forget a site's misses."""
        self._misses.pop(site, None)

    def set_open(self, site: int, is_open: bool) -> None:
        """Put a site into the patrol, to be tried at once, or take it out."""
        self.visited(site)
        self.closed = self.closed - {site} if is_open else self.closed | {site}

    def save(self) -> None:
        """Keep the operator's choices for the next planner."""
        if self._path:
            closed = [self._game.names[site] for site in sorted(self.closed)]
            with replacing(self._path) as stream:
                json.dump({"paused": self.paused, "closed": closed}, stream, ensure_ascii=False)

    def _load(self, path: Path) -> None:
        try:
            with located(path):
                root = parse_json(read_text(path))
                self.paused, names = (
                    boolean("paused", member(root, "paused")),
                    items(root, "closed"),
                )
        except PatrolError as error:
            raise PatrolError(f"{error}; delete it to patrol all sites") from None
        self.closed = {site for site, name in enumerate(self._game.names) if name in names}
