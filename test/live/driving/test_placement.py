import math

import numpy as np
import pytest

from psg_patrol.floor.poses import Pose
from psg_patrol.live.driving.placement import LANDMARKS, fitted


@pytest.mark.parametrize("seed", range(20))
def test_three_answers_place_every_pose(seed):
    rng = np.random.default_rng(seed)
    corner, scale = Pose(*rng.normal(0, 500, 2), rng.uniform(-3, 3)), rng.uniform(0.999, 1.001)

    def truth(x, y, yaw=0.0):
        return corner.then(Pose(scale * x, scale * y, yaw))

    placement = fitted("map", [truth(*point)[:2] for point in LANDMARKS])
    pose = Pose(*rng.normal(0, 1000, 2), rng.uniform(-3, 3))
    placed, right = placement.to_robot(pose), truth(*pose)
    assert placed[:2] == pytest.approx(right[:2], abs=1e-6)
    assert math.remainder(placed.yaw - right.yaw, math.tau) == pytest.approx(0, abs=1e-9)
    assert placement.to_sites(placed) == pytest.approx(pose, abs=1e-6)


@pytest.mark.parametrize(
    "answers",
    [
        [(0, 0), (0, 0), (0, 0)],
        [(0, 0), (100, 0), (0, -100)],
        [(0, 0), (328, 0), (0, 328)],
        [(0, 0), (0, 0), (40, 130)],
        [(0, 0), (100, 0), (math.nan, 100)],
    ],
    ids=["no datum yet", "mirrored", "in feet", "a datum came meanwhile", "not a number"],
)
def test_answers_that_are_no_placement_are_not_believed(answers):
    assert fitted("map", answers) is None
