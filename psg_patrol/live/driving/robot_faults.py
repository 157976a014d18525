"""Which of Nav2's failures are the robot's fault, and not the site's."""

from __future__ import annotations

_TF = "a transform is missing"
_SET_UP = "Nav2's plugins or behavior tree are not usable"
ROBOT_FAULTS = {
    **dict.fromkeys((102, 202, 401, 702, 712, 9002), _TF),
    **dict.fromkeys((101, 201, 402, 407, 501, 9001), _SET_UP),
    **dict.fromkeys((1, 2), "one of Nav2's servers does not take goals"),
    107: "its costmap is out of date",
    203: "it is off the map",
    205: "it stands in an obstacle",
}
"""Nav2's error codes that would have come with any other site too."""

_NEVER_BEGUN = "Nav2 aborted the goal before it began; check tf and behavior_tree"


def fault_of_robot(code: int, never_begun: bool) -> str:
    """What is wrong with the robot, if a goal's error code or its early end shows that."""
    if code in ROBOT_FAULTS:
        return f"{ROBOT_FAULTS[code]} (code {code})"
    return _NEVER_BEGUN if never_begun and not code else ""
