import pytest

from psg_patrol.floor.poses import Pose
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.simulation.battery import SimulatedBattery

SITES = [Site("a", 0, 0), Site("dock", 5, 0, dock=True)]
GAME = Game(Layout(SITES, battery={"runs": 100, "charges": 50}))


@pytest.mark.parametrize(
    ("pose_at", "level"),
    [
        (lambda t: Pose(5.1, 0), 0.7),
        (lambda t: Pose(5.4, 0), 0.4),
        (lambda t: Pose(5, 0, t), 0.4),
        (lambda t: Pose(5 + 0.1 * (t % 2), 0), 0.4),
    ],
    ids=["at the dock", "beside it", "turning", "rolling"],
)
def test_it_charges_only_while_the_robot_stands_at_a_dock(pose_at, level):
    battery = SimulatedBattery(GAME, 0.5)
    for seconds in range(100, 111):
        battery.observe(pose_at(seconds), seconds)
    assert battery.level == pytest.approx(level)


def test_it_runs_flat_unless_the_sites_file_has_none():
    battery = SimulatedBattery(GAME, 0.5)
    for seconds in (0, 49):
        battery.observe(Pose(0, 0), seconds)
    assert not battery.is_flat
    battery.observe(Pose(0, 0), 51)
    assert (battery.is_flat, battery.level) == (True, 0)
    battery.reload(Game(Layout(SITES)))
    assert not battery.is_flat
