"""Run with ``launch_test``: the launch file patrols with each parameter file, and ends cleanly."""

import importlib.util
import sys
import time
import unittest
from pathlib import Path

import launch_testing
import launch_testing.actions
import launch_testing.asserts
import rclpy
from launch import LaunchDescription
from launch.actions import IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource
from rclpy.executors import SingleThreadedExecutor

from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import ros_context
from psg_patrol.shipped import config_folder

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from patience import PATIENCE

from isolation import isolate

WITH_TORCH = ["gpn_b"] if importlib.util.find_spec("torch") else []
CLAIMS = []


@launch_testing.parametrize(
    "algorithm, arguments",
    [
        ("minimax", {}),
        ("sg", {"algorithm": "sg", "namespace": "north/r1", "penalty": "5"}),
        *(
            (name, {"params_file": str(config_folder() / f"{name}.yaml")})
            for name in ("tour", "bgt", "bwalk", "min_kemeny", *WITH_TORCH)
        ),
    ],
)
def generate_test_description(algorithm, arguments):
    CLAIMS.append(isolate())
    source = PythonLaunchDescriptionSource(str(config_folder().parent / "launch/patrol.launch.py"))
    patrol = IncludeLaunchDescription(source, launch_arguments=arguments.items())
    return LaunchDescription([patrol, launch_testing.actions.ReadyToTest()])


class TestPatrol(unittest.TestCase):
    def test_the_algorithm_runs_and_is_scored(self, algorithm, arguments):
        waypoints, scores = [], {}
        with ros_context([]):
            node = rclpy.create_node("probe", namespace=arguments.get("namespace", ""))
            topics.WAYPOINT.subscribe(node, waypoints.append)
            topics.SCORE.subscribe(node, lambda m: scores.update({m.visibility: m}), depth=10)
            executor, deadline = SingleThreadedExecutor(), time.monotonic() + PATIENCE
            executor.add_node(node)
            while sum(score.visits > 50 for score in scores.values()) < 3 or not (
                waypoints and waypoints[-1].strategy.startswith(algorithm)
            ):
                assert time.monotonic() < deadline, f"only {list(scores)} scored"
                executor.spin_once(timeout_sec=0.1)
            node.destroy_node()
        used = {waypoint.strategy.split()[0] for waypoint in waypoints}
        assert used <= {algorithm, "tsp_b" if algorithm == "minimax" else algorithm}
        assert not any(waypoint.fallback for waypoint in waypoints)
        assert scores["full"].payoff > 0
        assert scores["full"].penalty == float(arguments.get("penalty", scores["full"].loop_payoff))
        assert not any(score.lost_visits for score in scores.values())


@launch_testing.post_shutdown_test()
class TestShutdown(unittest.TestCase):
    def test_every_node_ends_with_0_after_the_final_scores(self, proc_info, proc_output):
        assert len(proc_info.process_names()) == 6
        launch_testing.asserts.assertExitCodes(proc_info)
        assert b"".join(event.text for event in proc_output).count(b"final score") == 3
