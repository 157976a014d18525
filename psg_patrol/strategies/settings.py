"""An algorithm with its settings, checked."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.strategies.backbones import BACKBONES
from psg_patrol.strategies.table import ALGORITHMS
from psg_patrol.values import boolean, choice, number

AUTO = "auto"
DEFAULT_ALGORITHM = "tsp_b"
OPTION_DEFAULTS: dict[str, Any] = {
    "alpha": AUTO,
    "backbone": AUTO,
    "weighted_skip": False,
    "no_stay": False,
}


@dataclass(frozen=True)
class Settings:
    """What to patrol with. An ``alpha`` or ``backbone`` of ``"auto"`` is found by tuning."""

    algorithm: str = DEFAULT_ALGORITHM
    alpha: float | str = AUTO
    backbone: str = AUTO
    weighted_skip: bool = False
    no_stay: bool = False

    def __post_init__(self) -> None:
        row = ALGORITHMS[choice("algorithm", self.algorithm, ALGORITHMS)]
        choice("backbone", self.backbone, (AUTO, *BACKBONES))
        for flag in ("weighted_skip", "no_stay"):
            object.__setattr__(self, flag, boolean(flag, getattr(self, flag)))
        for name, default in OPTION_DEFAULTS.items():
            if name not in row.options and getattr(self, name) != default:
                raise PatrolError(f"{self.algorithm} takes no {name}; leave it out")
        if self.alpha != AUTO:
            alpha = number(f"alpha for {self.algorithm}", self.alpha, row.alpha_range)
            object.__setattr__(self, "alpha", alpha)

    def require_fit(self, game: Game) -> None:
        """Refuse a game that is too large for the algorithm."""
        limit = ALGORITHMS[self.algorithm].max_sites
        if game.size > limit:
            raise PatrolError(
                f"{self.algorithm} takes at most {limit} sites, not {game.size}; use tour for a "
                "fixed schedule, or tsp_b or sg for a random one"
            )

    @property
    def options(self) -> dict[str, Any]:
        """The settings that the algorithm takes."""
        return {name: getattr(self, name) for name in ALGORITHMS[self.algorithm].options}

    def __str__(self) -> str:
        shown = [
            name if value is True else f"{name} {value}"
            for name, value in self.options.items()
            if value is not False
        ]
        return f"{self.algorithm} ({', '.join(shown)})" if shown else self.algorithm
