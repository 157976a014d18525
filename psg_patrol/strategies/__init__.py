"""Patrol algorithms, behind one interface and one table of names."""

from psg_patrol.strategies.base import Strategy, TourSource, simulate
from psg_patrol.strategies.charging.rounds import top_up_loop
from psg_patrol.strategies.charging.yardstick import top_up_payoff, top_up_score
from psg_patrol.strategies.measures import entropy_rate, expected_maximum_reward
from psg_patrol.strategies.minimax.solution import Solution
from psg_patrol.strategies.paper.backbones import BACKBONES
from psg_patrol.strategies.settings import Settings
from psg_patrol.strategies.table import ALGORITHMS
from psg_patrol.strategies.teams.division import divide
from psg_patrol.strategies.teams.patrol import TeamPatrol, patrol_of, simulate_team, tune_team
from psg_patrol.strategies.teams.solution import Part, TeamSolution
from psg_patrol.strategies.tuning import make_strategy, tune
from psg_patrol.strategies.yardsticks import Yardsticks, fixed_loop_score, yardsticks

__all__ = [
    "ALGORITHMS",
    "BACKBONES",
    "Part",
    "Settings",
    "Solution",
    "Strategy",
    "TeamPatrol",
    "TeamSolution",
    "TourSource",
    "Yardsticks",
    "divide",
    "entropy_rate",
    "expected_maximum_reward",
    "fixed_loop_score",
    "make_strategy",
    "patrol_of",
    "simulate",
    "simulate_team",
    "top_up_loop",
    "top_up_payoff",
    "top_up_score",
    "tune",
    "tune_team",
    "yardsticks",
]
