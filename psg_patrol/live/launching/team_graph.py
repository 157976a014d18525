"""Which nodes make up a team's patrol: each robot's own, and those that they share."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from psg_patrol.errors import PatrolError
from psg_patrol.live.launching.node_spec import NodeSpec, options_of
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.team.division import Division
from psg_patrol.options.base import Values
from psg_patrol.options.driving import DriverOptions
from psg_patrol.options.groups import TeamOptions
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.values import choice

_OF_EACH = ("planner", "gpn_server", "nav2_driver", "direct_driver", "gazebo_robot")


def team_graph(
    shared: list[NodeSpec], graph_in: Callable[[str, Values], list[NodeSpec]], member: str
) -> list[NodeSpec]:
    """The nodes of the team that the planner among ``shared`` names.

    Args:
        shared: the graph of one robot in the team's namespace.
        graph_in: makes the same in a namespace inside that, with more overrides.
        member: the one robot to start, with a recorder and adversaries of its own; or empty.
    """
    options = options_of(shared, "planner", PlannerOptions)
    if member:
        choice("member", member, options.names)
    if member and shared[0].simulated:
        raise PatrolError("simulated robots share one world, so they start together; unset member")
    division = Division(shared_game(options), options)
    specs, common = [], {"robots": options.robots, "visit_log": options.visit_log}
    for robot in options.team:
        division.require_fit(robot)
        if member not in ("", robot.name):
            continue
        for spec in graph_in(robot.name, common):
            _require_same_division(spec, options, robot.name)
            if robot.speed and isinstance(spec.options, DriverOptions):
                spec = replace(spec, options=replace(spec.options, speed=robot.speed))
            if member or spec.name in _OF_EACH:
                specs.append(replace(spec, robot=robot.name))
    if not member:  # they wait for no cue, since no one planner is theirs
        specs += [replace(spec, environment={}) for spec in shared if spec.name not in _OF_EACH]
    return specs


def without_team(specs: list[NodeSpec], member: str) -> list[NodeSpec]:
    """The graph of one robot, at its speed if ``robots`` gives one."""
    team = options_of(specs, "planner", PlannerOptions).team
    if member and not team:
        raise PatrolError("member names one robot of a team; give the whole team in robots")
    if member:
        choice("member", member, [team[0].name])
    changes: Values = {"speed": team[0].speed} if team and team[0].speed else {}
    changes |= dict.fromkeys(TeamOptions.declared(), "")
    return [
        replace(spec, options=spec.options.from_values(spec.options.as_values() | changes))
        for spec in specs
    ]


def _require_same_division(spec: NodeSpec, team: PlannerOptions, robot: str) -> None:
    if isinstance(own := spec.options, PlannerOptions):
        for key in ("sites", *own.overrides, *team.overrides, "penalty", "strategy_file"):
            if getattr(own, key) != getattr(team, key):
                raise PatrolError(f"robot '{robot}' differs from its team in {key}; set it for all")
