"""A navigation action server for tests, on rclpy's own ActionServer, with faults to order.

Usage: nav_server.py FAULTS.json [ROS arguments]. The file is read again for every goal. Each event
is printed as a line of JSON. With the key ``chargers`` at the start, it docks too.
"""

import importlib.util
import json
import math
import sys
import time
from pathlib import Path

import rclpy
from rclpy.action import ActionServer, CancelResponse, GoalResponse
from rclpy.callback_groups import ReentrantCallbackGroup
from rclpy.task import Future

if importlib.util.find_spec("nav2_msgs"):
    from nav2_msgs.action import NavigateToPose as Action

    TYPE = "nav2_msgs/action/NavigateToPose"
else:
    from psg_patrol.action import DriveToPose as Action

    TYPE = "psg_patrol/action/DriveToPose"

TICK = 0.02


def say(event, **facts):
    print(json.dumps({"event": event, "at": time.monotonic(), **facts}), flush=True)


class Server(ActionServer):
    def __init__(self, node, faults):
        super().__init__(
            node,
            Action,
            "navigate_to_pose",
            self.drive,
            callback_group=ReentrantCallbackGroup(),
            goal_callback=self.on_goal,
            cancel_callback=self.on_cancel,
        )
        self.file, self.count, self.drives = faults, 0, []
        self.faults = json.loads(faults.read_text())
        self.place = self.faults.get("start", [0.0, 0.0])
        node.create_timer(TICK, self.tick)

    async def on_goal(self, goal):
        self.faults, self.count = json.loads(self.file.read_text()), self.count + 1
        if self.count == self.faults.get("ignore"):
            say("ignored")
            await Future()
        if self.faults.get("inactive"):
            say("rejected")
            return GoalResponse.REJECT
        return GoalResponse.ACCEPT

    def on_cancel(self, handle):
        say("cancel")
        return CancelResponse.ACCEPT

    async def drive(self, handle):
        target = handle.request.pose.pose.position
        drive = {"handle": handle, "goal": [target.x, target.y], "end": Future()}
        turn, frame = handle.request.pose.pose.orientation, handle.request.pose.header.frame_id
        tree = getattr(handle.request, "behavior_tree", "")
        say("goal", goal=drive["goal"], frame=frame, yaw=2 * math.atan2(turn.z, turn.w), tree=tree)
        for earlier in [d for d in self.drives if not d["handle"].is_cancel_requested]:
            self.end(earlier, "abort", "replaced")
        # Faults that come with the next goal must not abort this one just before it is replaced.
        drive["is_blocked"] = drive["goal"] in self.faults.get("blocked", [])
        self.drives.append(drive)
        if self.faults.get("instant"):
            self.move(drive, math.inf)
        getattr(handle, await drive["end"])()
        return Action.Result()

    async def _execute_get_result_request(self, header_and_request):
        if not self.faults.get("forget"):
            return await super()._execute_get_result_request(header_and_request)
        response = Action.Impl.GetResultService.Response()  # its status is UNKNOWN
        return self._handle.send_result_response(header_and_request[0], response)

    def end(self, drive, how, event=None):
        say(event or how, place=self.place)
        self.drives.remove(drive)
        drive["end"].set_result(how)

    def tick(self):
        for drive in list(self.drives):
            if drive["handle"].is_cancel_requested:
                delay = self.faults.get("cancel_delay", 0)
                if time.monotonic() > drive.setdefault("cancelled", time.monotonic()) + delay:
                    self.end(drive, "canceled")
                    for later in list(self.drives):  # as in Nav2
                        self.end(later, "abort")
                return
            if drive["is_blocked"]:
                self.move(drive, 0)
                self.end(drive, "abort")
            elif drive["goal"] in self.faults.get("never_reached", []):
                self.move(drive, 0)
            else:
                self.move(drive, self.faults.get("speed", 40) * TICK)

    def move(self, drive, stride):
        goal = [drive["goal"][0] + self.faults.get("short", 0), drive["goal"][1]]
        share = min(1, stride / (math.dist(self.place, goal) or 1e-9))
        self.place = [a + share * (b - a) for a, b in zip(self.place, goal, strict=True)]
        feedback = Action.Feedback()
        feedback.current_pose.header.frame_id = self.faults.get("frame", "map")
        position = feedback.current_pose.pose.position
        position.x, position.y = self.place
        drive["handle"].publish_feedback(feedback)
        if share == 1 and stride:
            self.end(drive, "succeed")


if __name__ == "__main__":
    rclpy.init()
    node = rclpy.create_node("test_navigator")
    server = Server(node, Path(sys.argv[1]))
    if "chargers" in server.faults:
        from dock_server import DockServer

        docking = DockServer(node, server, Action, say)
    rclpy.spin(node)
