import numpy as np
import pytest

from helpers import point_game
from psg_patrol.game import Trace, score
from psg_patrol.live.watching.team_adversary import TeamAdversary
from psg_patrol.options.watching import AdversaryOptions


@pytest.mark.parametrize("window", [500, 100_000])
def test_visits_that_lag_behind_are_scored_as_if_they_had_come_in_order(window):
    game, rng = point_game([(0, 0), (3, 0), (20, 0), (23, 0)]), np.random.default_rng(0)
    own = [
        [(time + robot / 2, 2 * robot + k % 2, robot) for k, time in enumerate(times.tolist())]
        for robot, times in enumerate(rng.integers(3, 7, (2, 2000)).cumsum(axis=1))
    ]
    options = AdversaryOptions(robots="a,b", visibility="tracking", window=window, penalty=0)
    adversary = TeamAdversary(game, options)
    for first in range(0, 2000, 100):
        for time, site, robot in own[1][first : first + 100] + own[0][first : first + 100]:
            adversary.observe(site, time, 7, "ab"[robot])
    times, sites, robots = zip(*sorted(own[0] + own[1]), strict=True)
    trace = Trace(times, sites, robots=robots, robot_names="ab").last(window)
    found, expected = adversary.rescore(), score(game, trace, "tracking", 0)
    assert (found.payoff, found.site, found.robot) == (
        expected.payoff,
        expected.site,
        expected.robot,
    )
    assert adversary.last_time == times[-1]
