"""The Patrol Security Game, with no ROS in it: sites, travel, traces and payoffs."""

from psg_patrol.game.attack import VISIBILITIES, Attack
from psg_patrol.game.bounds import proven_bound
from psg_patrol.game.chains import Chain, exact_score
from psg_patrol.game.game import Game
from psg_patrol.game.penalty import Penalty
from psg_patrol.game.scoring import Score, score
from psg_patrol.game.sites import Edge, Layout, Site
from psg_patrol.game.timeline import IdleTimes, idle_times
from psg_patrol.game.trace import Trace

__all__ = [
    "VISIBILITIES",
    "Attack",
    "Chain",
    "Edge",
    "Game",
    "IdleTimes",
    "Layout",
    "Penalty",
    "Score",
    "Site",
    "Trace",
    "exact_score",
    "idle_times",
    "proven_bound",
    "score",
]
