"""The topics, each with its type and QoS. Nodes may start in any order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import OccupancyGrid, Odometry
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from rclpy.subscription import Subscription
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import BatteryState
from visualization_msgs.msg import MarkerArray

from psg_patrol.live.simulation.model_robot import VISIT_HISTORY
from psg_patrol.msg import (
    Arrival,
    AttackOutcome,
    BreakInScore,
    PatrolEvent,
    PatrolState,
    PatrolStatus,
    Score,
    SitesReload,
    TourReply,
    TourRequest,
    Visit,
    VisitAck,
    WakeUp,
    Waypoint,
    WaypointResult,
)


@dataclass(frozen=True)
class Topic:
    """A reliable topic. If ``kept``, a late subscriber gets the last ``depth`` messages.

    A ``sensor`` topic is read with best effort, which suits every publisher.
    """

    name: str
    message: Any
    depth: int
    kept: bool = False
    sensor: bool = False

    def publisher(self, node: Node) -> Publisher:
        """Publish on the topic."""
        return node.create_publisher(self.message, self.name, self._qos(self.depth))

    def subscribe(
        self, node: Node, callback: Callable[[Any], None], depth: int = 0
    ) -> Subscription:
        """Subscribe, with a longer queue if the topic has several publishers."""
        qos = self._qos(depth or self.depth)
        if self.sensor:
            qos.reliability = ReliabilityPolicy.BEST_EFFORT
        return node.create_subscription(self.message, self.name, callback, qos)

    def _qos(self, depth: int) -> QoSProfile:
        durability = DurabilityPolicy.TRANSIENT_LOCAL if self.kept else DurabilityPolicy.VOLATILE
        return QoSProfile(depth=depth, durability=durability)


WAYPOINT = Topic("waypoint", Waypoint, 1, kept=True)
WAYPOINT_RESULT = Topic("waypoint_result", WaypointResult, 10, kept=True)
VISITS = Topic("visits", Visit, VISIT_HISTORY, kept=True)
VISIT_ACKS = Topic("visit_acks", VisitAck, 100)
SCORE = Topic("score", Score, 1, kept=True)
BREAK_IN_SCORE = Topic("break_in_score", BreakInScore, 1, kept=True)
ATTACKS = Topic("attacks", AttackOutcome, 1000)
TOUR_REQUESTS = Topic("tour_requests", TourRequest, 64, kept=True)
TOUR_REPLIES = Topic("tour_replies", TourReply, 64, kept=True)
DIAGNOSTICS = Topic("diagnostics", DiagnosticArray, 10)
GLOBAL_DIAGNOSTICS = Topic("/diagnostics", DiagnosticArray, 10)
STATUS = Topic("patrol_status", PatrolStatus, 1, kept=True)
STATE = Topic("patrol_state", PatrolState, 1, kept=True)
WAKE_UPS = Topic("wake_ups", WakeUp, 1, kept=True)
ARRIVALS = Topic("arrivals", Arrival, 10)
EVENTS = Topic("patrol_events", PatrolEvent, 1000, kept=True)
RELOADS = Topic("sites_reloads", SitesReload, 1, kept=True)
BATTERY = Topic("battery_state", BatteryState, 1, sensor=True)
ROBOT_POSE = Topic("patrol_pose", PoseStamped, 1, kept=True)
MARKERS = Topic("markers", MarkerArray, 1, kept=True)
MAP = Topic("patrol_map", OccupancyGrid, 1, kept=True)
ODOM = Topic("odom", Odometry, 1, sensor=True)
CLOCK = Topic("/clock", Clock, 1)
GAZEBO_CLOCK = Topic("gazebo_clock", Clock, 1, sensor=True)
GAZEBO_COMMANDS = Topic("gazebo_cmd_vel", Twist, 1)


def commands(stamped: bool) -> Topic:
    """The robot's velocity commands."""
    return Topic("cmd_vel", TwistStamped if stamped else Twist, 1)


def battery(name: str) -> Topic:
    """The state of the robot's battery, under the name that the robot gives it."""
    return replace(BATTERY, name=name)
