"""The Patrol Security Game, with no ROS in it: sites, travel, traces and payoffs."""

from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.proposing.proposal import Proposal, propose_sites
from psg_patrol.floor.sites import Edge, Layout, Site
from psg_patrol.game.attack import ALL_VISIBILITIES, VISIBILITIES, Attack
from psg_patrol.game.bounds import proven_bound
from psg_patrol.game.chains import Chain, exact_break_in, exact_score, exact_scores
from psg_patrol.game.game import Game
from psg_patrol.game.idleness import IdleTimes, idle_times
from psg_patrol.game.measured import MeasuredTimes
from psg_patrol.game.scoring import (
    BreakInScore,
    Score,
    break_in_score,
    found_attack,
    found_break_in,
    score,
)
from psg_patrol.game.shifts import Break, find_breaks
from psg_patrol.game.teams.bound import team_bound
from psg_patrol.game.teams.parts import part_game
from psg_patrol.game.teams.robots import Robot, parse_robots, robot_game
from psg_patrol.game.teams.spaced_loop import spaced_loop_payoff
from psg_patrol.game.trace import Trace
from psg_patrol.values.penalty import Penalty

__all__ = [
    "ALL_VISIBILITIES",
    "VISIBILITIES",
    "Attack",
    "Break",
    "BreakInScore",
    "Chain",
    "Edge",
    "FloorPlan",
    "Game",
    "IdleTimes",
    "Layout",
    "MeasuredTimes",
    "Penalty",
    "Proposal",
    "Robot",
    "Score",
    "Site",
    "Trace",
    "break_in_score",
    "exact_break_in",
    "exact_score",
    "exact_scores",
    "find_breaks",
    "found_attack",
    "found_break_in",
    "idle_times",
    "parse_robots",
    "part_game",
    "propose_sites",
    "proven_bound",
    "robot_game",
    "score",
    "spaced_loop_payoff",
    "team_bound",
]
