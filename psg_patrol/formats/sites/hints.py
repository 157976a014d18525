"""What the user says about how to read a file, and what the reader says back."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field

from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats.text.table import column_key

AUTO = "auto"
YAW_UNITS = (AUTO, "rad", "deg", "compass")
QUATERNION_ORDERS = (AUTO, "xyzw", "wxyz")
_MOST_KEYS = 100
_LOG = logging.getLogger(__name__)


@dataclass(frozen=True)
class Hints:
    """The options that settle doubts. See :func:`psg_patrol.formats.load_game`."""

    utility_column: str = ""
    name_column: str = ""
    group: str = ""
    floor: str = ""
    fields: str = ""
    yaw_unit: str = AUTO
    quaternion_order: str = AUTO

    @property
    def in_order(self) -> list[str]:
        """The fields of a row of bare numbers, if they are given."""
        return [entry for entry in self._entries if "=" not in entry]

    @property
    def renames(self) -> dict[str, str]:
        """The field that each of the file's keys stands for, if that is given."""
        pairs = (entry.rpartition("=") for entry in self._entries if "=" in entry)
        return {column_key(key): meaning.strip() for key, _, meaning in pairs}

    @property
    def _entries(self) -> list[str]:
        return [entry.strip() for entry in self.fields.split(",")] if self.fields else []

    def require_unset(self, *names: str) -> None:
        """Refuse options that mean nothing for a kind of file."""
        for name in names:
            if getattr(self, name):
                raise PatrolError(f"--waypoint-{name} does not apply to this file; leave it out")


@dataclass
class Notes:
    """What a reader assumed, and the keys that it did not use. Each is told once."""

    assumed: dict[str, None] = field(default_factory=dict)
    unused: dict[str, None] = field(default_factory=dict)
    advice: str = ""

    def assume(self, what: str) -> None:
        """Note a phrase that can follow "read"."""
        self.assumed[what] = None

    def skip(self, *keys: str) -> None:
        """Note keys that were not used."""
        self.unused.update(dict.fromkeys(keys))

    def tell(self, source: object) -> None:
        """Log a line for each of the two, unless there is nothing to say."""
        if self.assumed:
            _LOG.warning("%s: read %s", source, _printable("; ".join(self.assumed)))
        if self.unused:
            keys = listing((key[:80] for key in self.unused), _MOST_KEYS)
            _LOG.warning("%s: not used: %s%s", source, _printable(keys), self.advice)


def _printable(text: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in text)
