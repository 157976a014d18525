"""The built-in simulated robot, or a team of them, which owns ``/clock``."""

from __future__ import annotations

import time
from functools import partial

from psg_patrol.game import Game
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.simulation.model_robot import MAX_LEAD
from psg_patrol.live.simulation.model_team import SimulatedTeam
from psg_patrol.live.team.peers import Peers
from psg_patrol.msg import Heartbeat
from psg_patrol.nodes.support import messages
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.clock_source import CLOCK_PERIOD, ClockSource
from psg_patrol.nodes.support.model_link import ModelLink
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.nodes.support.team_topics import HEARTBEAT, beat_of, of_robot
from psg_patrol.options.planning import SimRobotOptions

_TICK = 0.02
"""Real seconds between steps at a set speed-up. Without one, waypoints set the pace."""


class SimRobotNode(PatrolNode):
    """Drives to each ``waypoint``, and publishes ``visits`` no faster than they are read."""

    options: SimRobotOptions

    def __init__(self) -> None:
        super().__init__("sim_robot")
        options, self._game = self.options, shared_game(self.options)
        self._ticked, self._clock_out = time.monotonic(), ClockSource(self)
        self._links = {
            name: ModelLink(self, self._game, options, member, self._drive)
            for name, member in options.members.items()
        }
        robots = {name: link.robot for name, link in self._links.items()}
        self._world = SimulatedTeam(robots, options.speedup) if self.team else robots[""]
        self._planners = Peers(self.team, options.team_timeout)
        for name in self.team:
            of_robot(self, name, HEARTBEAT).subscribe(self, partial(self._on_heartbeat, name))
        follow_reloads(self, options, self._on_reload)
        self.every(_TICK if options.speedup else CLOCK_PERIOD, self._tick)

    @property
    def _visits(self) -> int:
        return sum(link.sequence for link in self._links.values())

    def settled(self) -> bool:
        """Whether every listener has every visit."""
        return all(link.lag <= 0 for link in self._links.values())

    def finish(self) -> None:
        """Say how far the robot came."""
        hours = self._world.seconds / 3600
        self.get_logger().info(f"made {self._visits} visits in {hours:.1f} simulated hours")
        if self._game.layout.battery:
            lowest = min(link.robot.lowest for link in self._links.values())
            self.get_logger().info(f"the lowest charge was {lowest:.1%}")

    def _on_heartbeat(self, name: str, heartbeat: Heartbeat) -> None:
        self._planners.hear(name, beat_of(heartbeat))
        if heartbeat.waits_for:
            self._drive()

    def _on_reload(self, game: Game) -> None:
        self._game = game
        for link in self._links.values():
            link.reload(game)

    def _tick(self) -> None:
        now, links = time.monotonic(), self._links.values()
        self._world.let_pass(now - self._ticked)
        self._ticked = now
        for listener in sorted(
            {name for link in links for name in link.listeners.drop_silent(now)}
        ):
            self.get_logger().warning(f"no longer waiting for {listener}, which may lose visits")
        for link in links:
            link.take_waypoint()
        self._drive()
        self._clock_out.show(self._world.seconds)
        for link in links:
            link.show_battery()
        if any(link.robot.is_flat for link in links):
            self.get_logger().error("the battery is flat, so the robot has stopped", once=True)

    def _drive(self) -> None:
        while not self.stopping and all(link.lag < MAX_LEAD for link in self._links.values()):
            if self._has_made_enough():
                self.stopping = self.settled()
                return
            for link in self._links.values():
                link.set_off()
            reached, may_go_on = self._move()
            if self._world.seconds > messages.END_OF_TIME:
                self.get_logger().warning("stopping: a ROS time stamp holds only 68 years")
                self.stopping = True
                return
            for name, site in reached.items():
                if not self._has_made_enough():
                    self._links[name].has_driven(site)
            if not may_go_on:
                return

    def _move(self) -> tuple[dict[str, int | None], bool]:
        """The site that each robot has reached, and whether there may be more to drive."""
        if not isinstance(self._world, SimulatedTeam):
            site = self._world.drive()
            return {"": site}, site is not None
        planners = self._planners.alive()
        excused = {name for name, beat in planners.items() if beat and beat.waits_for}
        excused |= {
            name for name in self.team if name not in planners or self._links[name].is_halted
        }
        reached = self._world.drive(excused)
        return reached or {}, reached is not None

    def _has_made_enough(self) -> bool:
        return 0 < self.options.max_visits <= self._visits


NODE = SimRobotNode
