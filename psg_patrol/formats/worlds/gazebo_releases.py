"""What differs between the releases of Gazebo that we support."""

from __future__ import annotations

import re
from dataclasses import dataclass


@dataclass(frozen=True)
class Release:
    """A release's command, and how it names its systems and messages.

    Attributes:
        versions: the major versions that go by these names.
    """

    command: tuple[str, str]
    versions: range
    library_prefix: str
    class_prefix: str
    message_prefix: str

    def plugin(self, system: str) -> dict[str, str]:
        """The attributes of the ``plugin`` element for a system such as DiffDrive."""
        words = "-".join(re.findall("[A-Z][a-z]*", system)).lower()
        return {
            "filename": f"{self.library_prefix}-{words}-system",
            "name": f"{self.class_prefix}::systems::{system}",
        }


HARMONIC = Release(("gz", "sim"), range(7, 100), "gz-sim", "gz::sim", "gz.msgs")
FORTRESS = Release(
    ("ign", "gazebo"), range(6, 7), "ignition-gazebo", "ignition::gazebo", "ignition.msgs"
)
RELEASES = {"harmonic": HARMONIC, "fortress": FORTRESS}
