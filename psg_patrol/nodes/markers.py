"""The node that shows the patrol in RViz."""

from __future__ import annotations

import time
from array import array
from collections import deque
from collections.abc import Iterable
from functools import partial
from typing import Any

import numpy as np
from geometry_msgs.msg import PoseStamped, Vector3
from nav_msgs.msg import OccupancyGrid
from rclpy.publisher import Publisher
from std_msgs.msg import ColorRGBA
from visualization_msgs.msg import Marker, MarkerArray

from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.poses import Pose
from psg_patrol.floor.sites import name_key
from psg_patrol.formats.visit_log import Seen
from psg_patrol.game import Game
from psg_patrol.live.shared_game import shared_game
from psg_patrol.msg import AttackOutcome, PatrolState, PatrolStatus, Waypoint
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.reloads import follow_reloads
from psg_patrol.nodes.support.team_topics import of_robot
from psg_patrol.nodes.support.visit_stream import GATHER, VisitStream
from psg_patrol.options.watching import MarkersOptions

_SAFE, _EXPOSED, _CLOSED = (0.1, 0.5, 0.9), (0.9, 0.15, 0.1), (0.5, 0.5, 0.5)
_GREEN, _PURPLE, _WHITE = (0.1, 0.8, 0.4), (0.8, 0.2, 0.9), (1.0, 1.0, 1.0)
_AMBER = (1.0, 0.7, 0.1)
_OCCUPANCY = np.array([0, 100, -1, 50], dtype=np.int8)
_ATTACK_LASTS = 3.0


class MarkersNode(PatrolNode):
    """Publishes ``markers`` twice a second, and the map on ``patrol_map``.

    A site's colour is its exposure: what an attack has gathered since the last visit, from blue
    for nothing to red for the loop payoff.
    """

    options: MarkersOptions

    def __init__(self) -> None:
        super().__init__("markers")
        self._map: Publisher | None = None
        self._last_visits: dict[str, float] = {}
        self._take(shared_game(self.options))
        self._goals: dict[str, Waypoint] = {}
        self._statuses: dict[str, PatrolStatus] = {}
        self._states: dict[str, PatrolState] = {}
        self._poses: dict[str, PoseStamped] = {}
        self._attacks: deque[tuple[float, AttackOutcome]] = deque(maxlen=20)
        for robot in self.robots:
            self._follow(robot)
        follow_reloads(self, self.options, self._take)
        topics.ATTACKS.subscribe(self, lambda m: self._attacks.append((time.monotonic(), m)), 20)
        self._markers = topics.MARKERS.publisher(self)
        self.every(0.5, self._publish)

    def _follow(self, robot: str) -> None:
        log, gather = self.options.log, GATHER / len(self.robots)
        stream = VisitStream(self, log, self._on_visits, self._forget, gather, robot=robot)
        self._on_visits(stream.take_logged())
        for topic, latest in (
            (topics.WAYPOINT, self._goals),
            (topics.STATUS, self._statuses),
            (topics.STATE, self._states),
            (topics.ROBOT_POSE, self._poses),
        ):
            of_robot(self, robot, topic).subscribe(self, partial(latest.__setitem__, robot))

    def _take(self, game: Game) -> None:
        self._game = game
        self._places = {name_key(site.name): Pose(site.x, site.y) for site in game.layout.sites}
        self._last_visits = {k: at for k, at in self._last_visits.items() if k in self._places}
        self._size = max(0.4, float(np.ptp(game.travel.places, axis=0).max()) / 60)
        if game.layout.floor:
            self._map = self._map or topics.MAP.publisher(self)
            self._map.publish(self._grid(game.layout.floor))

    def _on_visits(self, visits: Iterable[Seen]) -> None:
        for visit in visits:
            if self.visited_site(self._game, visit.site) is not None:
                if len(self._last_visits) < len(self._places):  # the others are idle from now
                    self._last_visits = (
                        dict.fromkeys(self._places, visit.seconds) | self._last_visits
                    )
                key = name_key(visit.site)
                self._last_visits[key] = max(self._last_visits[key], visit.seconds)

    def _forget(self) -> None:
        self._last_visits.clear()

    def _publish(self) -> None:
        game, size = self._game, self._size
        visited = np.array([self._last_visits.get(key, np.nan) for key in self._places])
        idle = game.to_slots(np.nan_to_num(self.seconds() - visited).clip(0))
        gathered = game.utilities.gathered(np.arange(game.size), idle)
        statuses, states = self._statuses.values(), self._states.values()
        notes = {name: " (blocked)" for status in statuses for name in status.blocked}
        closed = {name for status in statuses for name in status.closed}
        closed.update(*(state.closed_by_hours for state in states))
        notes |= dict.fromkeys(closed, " (closed)")
        notes |= {name: " (alarm)" for state in states for name in state.alarms}
        docks = {game.names[dock] for dock in game.docks}
        shown = [Marker(action=Marker.DELETEALL)]

        def show(group: str, kind: int, pose: Pose, z: float, scale: Any, colour: Any) -> Marker:
            stamped = messages.stamped_pose(pose, game.layout.frame, 0)
            stamped.pose.position.z = z * size
            marker = Marker(header=stamped.header, pose=stamped.pose, ns=group, id=len(shown))
            marker.type = kind
            marker.scale = Vector3(
                **dict(zip("xyz", np.multiply(scale, size).tolist(), strict=True))
            )
            marker.color = ColorRGBA(a=1.0, **dict(zip("rgb", map(float, colour), strict=True)))
            shown.append(marker)
            return marker

        for name, place, loot in zip(game.names, self._places.values(), gathered, strict=True):
            exposure = min(loot / (game.loop_payoff or 1), 1)
            colour = np.add(_SAFE, exposure * np.subtract(_EXPOSED, _SAFE))
            if name in closed:
                colour = np.array(_CLOSED)
            elif name in docks:
                colour = np.array(_AMBER)
            if name in docks:
                show("docks", Marker.CUBE, place, 0.15, (1, 1, 0.3), colour)
            else:
                show("sites", Marker.SPHERE, place, 0.5, (1, 1, 1), colour)
            label = show(
                "names", Marker.TEXT_VIEW_FACING, place.then(Pose(0, size)), 1, (0, 0, 0.8), _WHITE
            )
            label.text = name + notes.get(name, "")
        for waypoint in self._goals.values():
            if goal := self._places.get(name_key(waypoint.site)):
                show("goal", Marker.CYLINDER, goal, 0, (2, 2, 0.1), _GREEN)
        for stamped in self._poses.values():
            if np.isfinite(robot := messages.pose_of(stamped.pose)).all():
                show("robot", Marker.ARROW, robot, 0.5, (2, 0.4, 0.4), _GREEN)
        for heard_at, attack in self._attacks:
            target = self._places.get(name_key(attack.site))
            if target and time.monotonic() - heard_at < _ATTACK_LASTS:
                group, tint = ("caught", _GREEN) if attack.caught else ("attacks", _PURPLE)
                show(group, Marker.CUBE, target.then(Pose(size, 0)), 1, (0.7, 0.7, 0.7), tint)
        self._markers.publish(MarkerArray(markers=shown))

    def _grid(self, floor: FloorPlan) -> OccupancyGrid:
        corner = messages.stamped_pose(Pose(*floor.origin), self._game.layout.frame, 0)
        grid = OccupancyGrid(
            header=corner.header, data=array("b", _OCCUPANCY[floor.cells].tobytes())
        )
        grid.info.origin, grid.info.resolution = corner.pose, floor.resolution
        grid.info.height, grid.info.width = floor.cells.shape
        return grid


NODE = MarkersNode
