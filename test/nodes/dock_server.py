"""The docking half of nav_server.py, with a battery's status and a localiser's poses.

Its faults: ``chargers`` are the places that charge. ``dock_fails`` is how many goals in all end on
the dock without a charge. ``dock_hangs`` keeps the robot just short of the dock. ``undock_fails``.
``humble`` makes it deaf to a cancellation while it stages.
"""

import importlib
import json
import math

from action_msgs.msg import GoalStatus
from geometry_msgs.msg import PoseWithCovarianceStamped
from rclpy.action import ActionClient, ActionServer, CancelResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future
from sensor_msgs.msg import BatteryState

STAGING = 0.7
FAILED_TO_STAGE, FAILED_TO_CONTROL, FAILED_TO_CHARGE = 903, 905, 906


class DockServer:
    def __init__(self, node, robot, navigation, say):
        self.robot, self.say, self.navigation = robot, say, navigation
        self.types = importlib.import_module(navigation.__module__.rpartition(".")[0])
        self.tries, self.has_contact, self.sleepers = 0, True, []
        group = ReentrantCallbackGroup()
        self.navigator = ActionClient(node, navigation, "navigate_to_pose", callback_group=group)
        self.battery = node.create_publisher(BatteryState, "battery_state", 1)
        self.poses = node.create_publisher(PoseWithCovarianceStamped, "amcl_pose", 1)
        shared = {"callback_group": group, "cancel_callback": lambda _: CancelResponse.ACCEPT}
        self.servers = [
            ActionServer(node, self.types.DockRobot, "dock_robot", self.dock, **shared),
            ActionServer(node, self.types.UndockRobot, "undock_robot", self.undock, **shared),
        ]
        node.create_timer(0.1, self.tick)

    @property
    def faults(self):
        return json.loads(self.robot.file.read_text())

    def is_at_charger(self):
        return any(math.dist(self.robot.place, at) < 0.05 for at in self.faults["chargers"])

    def tick(self):
        is_charging = self.is_at_charger() and self.has_contact
        self.battery.publish(BatteryState(power_supply_status=1 if is_charging else 2))
        estimate = PoseWithCovarianceStamped()
        estimate.pose.pose.position.x, estimate.pose.pose.position.y = map(float, self.robot.place)
        if not self.faults.get("no_poses"):
            self.poses.publish(estimate)
        sleepers, self.sleepers = self.sleepers, []
        for sleeper in sleepers:
            sleeper.set_result(None)

    async def sleep(self):
        self.sleepers.append(sleeper := Future())
        await sleeper

    async def stage(self, handle, x, y):
        goal = self.navigation.Goal()
        goal.pose.pose.position.x, goal.pose.pose.position.y = x - STAGING, y
        drive = await self.navigator.send_goal_async(goal)
        result = drive.get_result_async()
        while not result.done():
            if handle.is_cancel_requested and not self.faults.get("humble"):
                await drive.cancel_goal_async()
                return False
            await self.sleep()
        return result.result().status == GoalStatus.STATUS_SUCCEEDED

    async def dock(self, handle):
        goal, action = handle.request, self.types.DockRobot
        asked = goal.dock_pose.pose.position
        x, y = self.faults["chargers"][0] if goal.use_dock_id else (asked.x, asked.y)
        self.say("dock", id=goal.dock_id, type=goal.dock_type, goal=[x, y])
        self.tries += 1
        handle.publish_feedback(action.Feedback(state=1))
        if not (await self.stage(handle, x, y) or await self.stage(handle, x, y)):
            return self.end(handle, action, FAILED_TO_STAGE)
        self.robot.place = [x - 0.2, y]
        for _ in range(3):
            handle.publish_feedback(action.Feedback(state=3))
            await self.sleep()
        self.say("approaching")
        while self.faults.get("dock_hangs"):
            if handle.is_cancel_requested:
                return self.end(handle, action, FAILED_TO_CONTROL)
            handle.publish_feedback(action.Feedback(state=3))
            await self.sleep()
        self.robot.place, self.has_contact = [x, y], self.tries > self.faults.get("dock_fails", 0)
        await self.sleep()
        return self.end(handle, action, None if self.has_contact else FAILED_TO_CHARGE)

    async def undock(self, handle):
        action = self.types.UndockRobot
        self.say("undock", type=handle.request.dock_type)
        if not self.is_at_charger():
            return self.end(handle, action, 0)
        if self.faults.get("undock_fails"):
            return self.end(handle, action, FAILED_TO_CONTROL)
        self.robot.place = [self.robot.place[0] - STAGING, self.robot.place[1]]
        await self.sleep()
        return self.end(handle, action, None)

    def end(self, handle, action, code):
        if handle.is_cancel_requested:
            self.say("docking_cancelled")
            handle.canceled()
        elif code is None:
            handle.succeed()
        else:
            handle.abort()
        return action.Result(error_code=code or 0)
