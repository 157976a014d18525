"""The attack that an adversary plays rests on the same shifts as its score."""

import pytest

from helpers import graph_game, trace_of
from psg_patrol.live.watching.adversary import Adversary
from psg_patrol.options.watching import AdversaryOptions


def played_after_a_short_log(pause, until=None, **values):
    """Eight rounds of 10 s between two sites, the last five with a pause. Only b has utility."""
    game = graph_game([0, 1], {"ab": 5}, penalty="0")
    options = AdversaryOptions(visibility="local", **values)
    adversary, adopted = Adversary(game, options), []
    adversary.player.adopt = lambda attack, predicted: adopted.append(predicted)
    trace = trace_of(game, [1, 0] * 8 + [1])
    for visit, (site, seconds) in enumerate(zip(trace.sites, trace.times, strict=True)):
        adversary.observe(int(site), seconds + pause * max(0, visit // 2 - 3))
    return adversary.rescore(until), adopted


def test_a_pause_that_break_after_makes_a_break_is_not_played_on():
    result, adopted = played_after_a_short_log(8, break_after=11)
    assert result.too_short
    assert len(result.breaks) == 5
    assert adopted == [pytest.approx(10)]


def test_a_stopped_robot_leaves_the_played_attack_alone():
    result, adopted = played_after_a_short_log(0, until=1000)
    assert result.growing
    assert adopted == []
