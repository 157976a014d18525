"""What the drivers share: waypoints in; visits, results, the pose and diagnostics out."""

from __future__ import annotations

import time

from geometry_msgs.msg import PoseStamped

from psg_patrol.errors import listing
from psg_patrol.floor.graphs import DRAWN_FRAME
from psg_patrol.floor.poses import Pose
from psg_patrol.formats.sites.geodesy import PLANE_FRAME
from psg_patrol.game import Game
from psg_patrol.live.driving.docking.contacts import Contacts
from psg_patrol.live.driving.docking.dock_keeper import DockKeeper
from psg_patrol.live.driving.docking.manoeuvres import Docker
from psg_patrol.live.driving.localisation import NOT_LOCALISED, Localisation
from psg_patrol.live.driving.mission import Mission
from psg_patrol.live.driving.placement import Placement
from psg_patrol.live.driving.waypoint_desk import Order, WaypointDesk
from psg_patrol.live.shared_game import shared_game
from psg_patrol.msg import Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.diagnostics import Diagnostics
from psg_patrol.nodes.support.driving.gps_link import GpsLink
from psg_patrol.nodes.support.driving.reports import DriverReports
from psg_patrol.nodes.support.driving.task_link import TaskLink
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.options.driving import DriverOptions

_POSE_PERIOD = 0.2
_CLOCK_SILENCE = 5.0
_FARTHEST = 1e9
_NEW_DATUM = 0.1
_TOP_SPEED = 3
"""In the model's speeds, which is a mean, and which a robot driven by hand may exceed."""


class DriverNode(PatrolNode):
    """Runs a :class:`Mission`. A subclass moves the robot, and reports its pose.

    Attributes:
        placement: how the sites lie in the frame of the robot's poses and goals.
        docks: gets the robot on and off its docks, once a subclass has called :meth:`dock_with`.
    """

    options: DriverOptions
    docks: DockKeeper

    def __init__(self, executable: str, lead: float) -> None:
        super().__init__(executable)
        game = shared_game(self.options)
        self._reports = DriverReports(self, game, self.options.max_visits)
        self._tasks = TaskLink(self, game.layout, self._reports.events)
        on_visit, on_result = self._reports.visited, self._reports.finished
        timeout = self.options.leg_timeout
        self.mission = Mission(game, timeout, on_visit, on_result, lead, self._tasks)
        self.localisation = Localisation(self._max_speed(), self.options.max_uncertainty)
        self.contacts = Contacts(self.mission)
        self._desk = WaypointDesk(self.mission, self._reports.refused)
        self._pose_due, self._shown_state = 0.0, ""
        self._clock_seen = self.seconds(), time.monotonic()
        self._poses = topics.ROBOT_POSE.publisher(self)
        topics.WAYPOINT.subscribe(self, self._on_waypoint)
        battery = topics.battery(self.options.battery_topic)
        battery.subscribe(self, lambda state: self.contacts.hear(state.power_supply_status))
        follow_reloads(self, self.options, self._on_reload, own=True)
        self._diagnostics = Diagnostics(self)
        self.every(1.0, self._publish_diagnostics)
        self._gps: GpsLink | None = None
        self._place_sites()

    @property
    def game(self) -> Game:
        """The sites, as they were last loaded."""
        return self.mission.game

    @property
    def frame_problem(self) -> str:
        """Why the sites have no place in a robot's map, or nothing."""
        if self.placement.frame == DRAWN_FRAME:
            return "the sites' file gives no positions in metres; add x and y"
        if self._gps is None or self.placement.frame != PLANE_FRAME:
            return ""
        return f"the sites are GPS positions, with no place in the map: {self._gps.problem}"

    def problem(self) -> str:
        """Why the robot is not being driven, or nothing."""
        raise NotImplementedError

    def on_new_goal(self) -> None:
        """React to a waypoint without waiting for a timer."""

    def on_reload(self, has_new_frame: bool) -> None:
        """Take up ``game``, which has changed."""

    def dock_with(self, docker: Docker) -> None:
        """Say how this driver docks."""
        retries, tell = self.options.dock_retries, self._reports.tell
        self.docks = DockKeeper(self.mission, self.contacts, docker, retries, tell)

    def locate(self, pose: Pose, seconds: float) -> bool:
        """Take in the robot's pose in the sites' frame, and say whether it could be used."""
        if not (seconds and all(abs(part) < _FARTHEST for part in pose)):  # that includes NaN
            return False
        if not self.localisation.accepts(pose.x, pose.y, seconds):
            self.mission.lose_position(self.localisation.doubt)
            return False
        self.mission.observe(pose.x, pose.y, seconds)
        if time.monotonic() >= self._pose_due:
            self._pose_due = time.monotonic() + _POSE_PERIOD
            self._poses.publish(messages.stamped_pose(pose, self.game.layout.frame, seconds))
        return True

    def for_robot(self, pose: Pose) -> PoseStamped:
        """A pose among the sites, as a goal in the robot's frame."""
        placed = self.placement.to_robot(pose)
        return messages.stamped_pose(placed, self.placement.frame, self.seconds())

    def settled(self) -> bool:
        """Give up the waypoint, and say whether a task that was running has been cancelled."""
        self._desk.take(Order(0, ""))
        return not self._tasks.cancelling

    def finish(self) -> None:
        """See the last visits off."""
        self._reports.close()

    def _max_speed(self) -> float:
        return self.options.max_speed or _TOP_SPEED * self.game.layout.speed

    def _place_sites(self) -> None:
        layout = self.game.layout
        self.placement = Placement(layout.frame)
        if self._gps:
            self._gps.close()
        is_gps = layout.frame == PLANE_FRAME
        self._gps = GpsLink(self, layout.origin, self._on_placed) if is_gps else None

    def _on_reload(self, game: Game) -> None:
        old, new = self.game.layout, game.layout
        self.mission.reload(game)
        self._reports.game = game
        self._tasks.reload(new)
        self.localisation.reload(self._max_speed())
        has_new_frame = (old.frame, old.origin) != (new.frame, new.origin)
        if has_new_frame:
            self.mission.monitor.forget()
            self._place_sites()
        self.on_reload(has_new_frame)
        self.get_logger().info(f"reloaded {game.size} sites")
        self._desk.tick()
        self.on_new_goal()

    def _on_placed(self, placement: Placement) -> None:
        if abs(placement.shift - self.placement.shift) > _NEW_DATUM or self.frame_problem:
            centre = f"({placement.shift.real:.1f}, {placement.shift.imag:.1f})"
            self.get_logger().info(
                f"fromLL puts the sites' origin at {centre} in {placement.frame}"
            )
        self.placement = placement

    def _on_waypoint(self, waypoint: Waypoint) -> None:
        site, yaw = "" if self.stopping else waypoint.site, messages.pose_of(waypoint.pose.pose).yaw
        if not site:  # a paused robot may be docked by hand
            self.contacts.is_doubted = True
        self._desk.take(Order(waypoint.id, site, yaw, waypoint.strategy))
        self.on_new_goal()

    def _clock_problem(self) -> str:
        if (now := self.seconds()) != self._clock_seen[0]:
            self._clock_seen = now, time.monotonic()
        if time.monotonic() - self._clock_seen[1] < _CLOCK_SILENCE:
            return ""
        return "/clock stands still" if now else "waiting for /clock, since use_sim_time is set"

    def _state(self) -> str:
        goal, site = self.mission.goal, self.mission.work.site
        if site and site.task:
            return f"waiting for the task {site.task.name} at {site.name}"
        return self.docks.state or (
            f"driving to {self.game.names[goal.site]}" if goal else "standing"
        )

    def _publish_diagnostics(self) -> None:
        self._desk.tick()
        problems = [self._clock_problem() or self.problem(), self.docks.problem]
        if self.mission.doubt:
            problems.insert(0, f"{NOT_LOCALISED}, so no visit counts: {self.mission.doubt}")
        if failures := self._tasks.failures:
            reasons = (f"{site} ({failure})" for site, failure in failures.items())
            problems.append(f"the task fails at {listing(reasons, most=3)}")
        state, reports = self._state(), self._reports
        if self.docks.is_busy and state != self._shown_state:
            self.get_logger().info(state)
        self._shown_state = state
        facts = {"doing": state, "visits": reports.visits, "misses": reports.misses}
        self._diagnostics.publish(state, problems, **facts)
