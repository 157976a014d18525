"""Between our values and ROS messages."""

from __future__ import annotations

import math
from typing import Any

from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import BatteryState

from psg_patrol.floor.poses import Pose, yaw_of
from psg_patrol.msg import WaypointResult

END_OF_TIME = 2**31 - 1
"""The last second that a ROS time stamp can hold."""


def to_stamp(seconds: float) -> Time:
    """Seconds as a ROS time."""
    sec, nanosec = divmod(round(min(max(seconds, -END_OF_TIME), END_OF_TIME) * 1e9), 10**9)
    return Time(sec=sec, nanosec=nanosec)


def from_stamp(stamp: Time) -> float:
    """A ROS time in seconds."""
    return float((stamp.sec * 10**9 + stamp.nanosec) / 10**9)


def stamped_pose(pose: Pose, frame: str, seconds: float) -> PoseStamped:
    """A pose on the floor of ``frame``."""
    message = PoseStamped()
    message.header.stamp, message.header.frame_id = to_stamp(seconds), frame
    position, orientation = message.pose.position, message.pose.orientation
    position.x, position.y = float(pose.x), float(pose.y)
    orientation.z, orientation.w = math.sin(pose.yaw / 2), math.cos(pose.yaw / 2)
    return message


def pose_of(message: Any) -> Pose:
    """A ``geometry_msgs/Pose``, seen from above."""
    turn = message.orientation
    return Pose(message.position.x, message.position.y, yaw_of(turn.w, turn.x, turn.y, turn.z))


def in_frame(header: Any, frame: str) -> bool:
    """Whether a message is in ``frame``. One that names none is taken to be."""
    return header.frame_id.lstrip("/") in ("", frame.lstrip("/"))


def waypoint_result(waypoint: int, site: str, failure: str, seconds: float) -> WaypointResult:
    """The result of a waypoint, which was reached if there is no ``failure``."""
    status = WaypointResult.FAILED if failure else WaypointResult.REACHED
    return WaypointResult(
        stamp=to_stamp(seconds), id=waypoint, site=site, status=status, reason=failure
    )


def battery_state(level: float, is_charging: bool, seconds: float) -> BatteryState:
    """The state of a simulated battery, of which only the level and the status are known."""
    unmeasured = ("voltage", "temperature", "current", "charge", "capacity", "design_capacity")
    state = BatteryState(**dict.fromkeys(unmeasured, math.nan))
    state.header.stamp, state.present, state.percentage = to_stamp(seconds), True, float(level)
    if not is_charging:
        state.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_DISCHARGING
    elif level < 1:
        state.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_CHARGING
    else:
        state.power_supply_status = BatteryState.POWER_SUPPLY_STATUS_FULL
    return state
