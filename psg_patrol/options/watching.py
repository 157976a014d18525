"""The options of the nodes that watch a patrol."""

from __future__ import annotations

from dataclasses import dataclass

from psg_patrol.options.base import option
from psg_patrol.options.groups import (
    AttackerOptions,
    ShiftOptions,
    SitesOptions,
)
from psg_patrol.options.node_groups import LogOptions
from psg_patrol.options.value_types import number_in, whole_in
from psg_patrol.values import Range


@dataclass(frozen=True)
class AdversaryOptions(SitesOptions, AttackerOptions, ShiftOptions, LogOptions):
    """For an adversary."""

    window: int = option(
        100_000, whole_in(Range(2, 1e7)), "How many of the latest visits are scored."
    )
    score_period: float = option(1.0, number_in(Range(0.01, 3600)), "Real seconds between scores.")


@dataclass(frozen=True)
class MarkersOptions(SitesOptions, LogOptions):
    """For the node that draws in RViz."""
