"""Several built-in robots on one clock."""

from __future__ import annotations

import math
from collections.abc import Collection, Mapping

from psg_patrol.live.simulation.model_robot import SimulatedRobot, allowed_after


class SimulatedTeam:
    """Time stands still while any robot waits for its planner. ``speedup`` is as for one robot."""

    def __init__(self, robots: Mapping[str, SimulatedRobot], speedup: float) -> None:
        self._robots, self._speedup = robots, speedup
        self._allowed = 0.0 if speedup else math.inf
        self.seconds = 0.0

    def let_pass(self, real_seconds: float) -> None:
        """Allow simulated time to advance as much as ``real_seconds`` of real time stand for."""
        self._allowed = allowed_after(real_seconds, self._speedup, self.seconds, self._allowed)

    def drive(self, excused: Collection[str]) -> dict[str, int | None] | None:
        """Drive up to the next arrival or wake-up, and return the site that each has reached.

        It is None if no robot can move on now.

        Args:
            excused: the robots that may stand without a goal while time runs.
        """
        robots = self._robots
        if any(robot.awaits_goal and name not in excused for name, robot in robots.items()):
            return None
        event = min(robot.next_event() for robot in robots.values())
        if event == math.inf or self.seconds >= self._allowed < event:
            return None
        self.seconds = max(self.seconds, min(event, self._allowed))
        return {name: robot.drive_until(self.seconds) for name, robot in robots.items()}
