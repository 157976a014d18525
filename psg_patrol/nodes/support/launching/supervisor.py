"""Runs a graph of our nodes as processes, for machines that have ROS 2 but no ``launch``."""

from __future__ import annotations

import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from ament_index_python.packages import get_package_prefix
from rclpy.executors import SingleThreadedExecutor
from rclpy.node import Node

from psg_patrol.formats.params_file import format_params_file
from psg_patrol.live.launching.graph import NodeSpec
from psg_patrol.live.launching.lifetimes import VISIT_SOURCES
from psg_patrol.live.launching.node_spec import watchers_namespace
from psg_patrol.msg import BreakInScore, Score
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import ros_context
from psg_patrol.nodes.support.signals import StopRequest, signals_held

_PATIENCE = 30.0
"""Real seconds that a node gets to end before it is killed."""


@dataclass
class Run:
    """What a run left: the latest scores for each visibility, and each node's exit status."""

    scores: dict[str, Score] = field(default_factory=dict)
    break_ins: dict[str, BreakInScore] = field(default_factory=dict)
    statuses: dict[str, int] = field(default_factory=dict)

    @property
    def is_final(self) -> bool:
        """Whether each adversary's last words have come in."""
        return all(score.is_final for score in (*self.scores.values(), *self.break_ins.values()))


def node_command(spec: NodeSpec, folder: Path) -> list[str]:
    """The command that starts a node, with its parameters written to a file in ``folder``."""
    params = folder / f"{spec.key}.yaml"
    params.write_text(format_params_file(spec.parameters), encoding="utf-8")
    executable = Path(get_package_prefix("psg_patrol")) / "lib" / "psg_patrol" / spec.executable
    names = ["-r", f"__node:={spec.name}", "-r", f"__ns:={spec.namespace}"]
    return [str(executable), "--ros-args", *names, "--params-file", str(params)]


def supervise(specs: list[NodeSpec], stop: StopRequest) -> Run:
    """Run the nodes until ``stop`` is set, an essential one ends, or any refuses its input."""
    run, adversaries = Run(), sum(spec.executable == "adversary" for spec in specs)
    processes: dict[str, subprocess.Popen[bytes]] = {}
    with tempfile.TemporaryDirectory() as folder, ros_context([]):
        node = Node("scoreboard", namespace=watchers_namespace(specs))
        topics.SCORE.subscribe(node, lambda m: run.scores.update({m.visibility: m}), depth=30)
        topics.BREAK_IN_SCORE.subscribe(
            node, lambda m: run.break_ins.update({m.visibility: m}), depth=30
        )
        executor = SingleThreadedExecutor()
        executor.add_node(node)

        def spin_while(busy: Callable[[], bool], seconds: float) -> None:
            deadline = time.monotonic() + seconds
            while busy() and time.monotonic() < deadline:
                executor.spin_once(timeout_sec=0.05)

        def start(spec: NodeSpec) -> None:
            with signals_held():
                command = node_command(spec, Path(folder))
                processes[spec.key] = subprocess.Popen(command, env=os.environ | spec.environment)

        def ends_run(spec: NodeSpec) -> bool:
            status = processes[spec.key].poll()
            if status is not None and status < 0 and spec.restartable:
                node.get_logger().warning(f"{spec.key} was killed, and is started again")
                start(spec)
                return False
            return status is not None and spec.ends_patrol(status)

        def end(names: list[str]) -> None:
            for name in names:
                processes[name].send_signal(signal.SIGINT)
            spin_while(lambda: any(processes[name].poll() is None for name in names), _PATIENCE)
            for name in names:
                processes[name].kill()
                run.statuses[name] = processes[name].wait()

        try:
            for spec in specs:
                start(spec)
            spin_while(lambda: not stop and not any(map(ends_run, specs)), float("inf"))
            if not any(process.poll() for process in processes.values()):
                # Discovery can take longer than a short run, and the final scores must arrive.
                spin_while(lambda: not stop and len(run.scores) < adversaries, _PATIENCE)
        finally:
            sources = {spec.key for spec in specs if spec.name in VISIT_SOURCES}
            end([name for name in processes if name in sources])
            end([name for name in processes if name not in sources])
        spin_while(lambda: not run.is_final, 1)
        executor.shutdown()
        node.destroy_node()
    return run
