"""What a launched patrol costs: CPU time until the first waypoint, and memory once it has settled.

Usage: python benchmarks/startup.py [ARGUMENT:=VALUE...]. It needs ``ros2 launch``, Jazzy or later,
and measures whichever build is sourced, so another commit's build gives the baseline.
"""

import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import rclpy
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

from psg_patrol.msg import Score, Waypoint
from psg_patrol.report.text import table

LAUNCH = "ros2 launch psg_patrol patrol.launch.py sites:=office robot:=kinematic speedup:=1"
SETTLING_SECONDS = 10


def family(pid: int) -> list[int]:
    """A process, and all that it has started."""
    lists = Path(f"/proc/{pid}/task").glob("*/children")
    children = [int(child) for path in lists for child in path.read_text().split()]
    return [pid, *(member for child in children for member in family(child))]


def cpu_seconds(pid: int) -> float:
    """In user and system mode, with the children that have ended."""
    ticks = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def megabytes(pid: int) -> float:
    """The proportional set size, in which a shared page counts in equal parts."""
    lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
    return int(next(line for line in lines if line.startswith("Pss:")).split()[1]) * 1024 / 1e6


def name_of(pid: int) -> str:
    """The node's name."""
    command = Path(f"/proc/{pid}/cmdline").read_text()
    return command.partition("__node:=")[2].partition("\0")[0] or "launch"


def measure(launch: subprocess.Popen, node: Node) -> list[list[object]]:
    """For each process: CPU seconds at two moments, and memory after the optimising.

    A moment is when a message was sent. Discovery can keep it from this process for seconds.
    """
    strategies: dict[str, int] = {}
    scores: dict[str, int] = {}
    samples: list[tuple[int, dict[int, float]]] = []

    def note(sent: dict[str, int], field: str) -> Callable[..., object]:
        return lambda m, info: sent.setdefault(getattr(m, field), info["source_timestamp"])

    kept = QoSProfile(depth=10, durability=DurabilityPolicy.TRANSIENT_LOCAL)
    node.create_subscription(Waypoint, "waypoint", note(strategies, "strategy"), kept)
    node.create_subscription(Score, "score", note(scores, "visibility"), kept)
    while "minimax" not in strategies or len(scores) < 3:
        if launch.poll() is not None:
            sys.exit("the launch ended early")
        rclpy.spin_once(node, timeout_sec=0.03)
        samples.append((time.time_ns(), {pid: cpu_seconds(pid) for pid in family(launch.pid)}))
    moments = [
        next(spent for at, spent in samples if at >= sent)
        for sent in (min(strategies.values()), max(scores.values()))
    ]
    node.destroy_node()
    time.sleep(SETTLING_SECONDS)
    return [
        [name_of(pid), *(spent.get(pid, 0) for spent in moments), megabytes(pid)]
        for pid in family(launch.pid)
    ]


def main(arguments: list[str]) -> None:
    """Launch once, with nothing in the nodes' cache."""
    os.environ |= {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_LOCALHOST_ONLY": "1"}
    with tempfile.TemporaryDirectory() as folder:
        os.environ |= {"ROS_DOMAIN_ID": "18", "ROS_HOME": folder}
        rclpy.init()
        node = rclpy.create_node("stopwatch")
        launch = subprocess.Popen(
            [*LAUNCH.split(), *arguments],
            cwd=folder,
            stdout=subprocess.DEVNULL,
            start_new_session=True,
        )
        try:
            rows = measure(launch, node)
        finally:
            os.killpg(launch.pid, signal.SIGINT)
            launch.wait()
    rows.append(["all", *(sum(row[k] for row in rows) for k in (1, 2, 3))])
    shown = [[name, f"{first:.1f}", f"{last:.1f}", f"{mb:.0f}"] for name, first, last, mb in rows]
    print(table(["process", "CPU s: first waypoint", "three scores", "MB (PSS)"], shown))


if __name__ == "__main__":
    main(sys.argv[1:])
