"""A trace has no calendar, so the commands that make or score one cannot follow a site's hours."""

from __future__ import annotations

import logging

from psg_patrol.errors import listing
from psg_patrol.game import Game


def warn_if_left_out(game: Game) -> None:
    """Name the sites that have hours."""
    if names := [repr(site.name) for site in game.layout.sites if site.hours]:
        logging.getLogger(__name__).warning(
            "the hours of %s are left out: here a site is always open, at its usual utility",
            listing(names),
        )
