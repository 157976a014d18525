import math

import numpy as np
import pytest

from psg_patrol.live.driving.localisation import Localisation, deviation_of
from psg_patrol.live.driving.pose_sources import PoseSources, Source


def believed(localisation, xs, start=0.0):
    """Which of the positions, one each half second, are believed."""
    return [localisation.accepts(x, 0, start + k / 2) for k, x in enumerate(xs)]


def test_the_deviation_is_that_of_the_worst_direction():
    for seed in range(10):
        root = np.random.default_rng(seed).normal(size=(6, 6))
        matrix = root @ root.T
        worst = math.sqrt(np.linalg.eigvalsh(matrix[:2, :2]).max())
        assert deviation_of(matrix.ravel()) == pytest.approx(worst)
    assert (deviation_of([math.nan] * 36), deviation_of([-1] + [0] * 35)) == (math.inf, 0)


def test_driving_and_small_corrections_are_believed():
    assert all(believed(Localisation(1.5, 1), [0, 0.7, 1.4, 2.5, 2.1, 2.8]))


def test_a_jump_is_doubted_until_the_pose_has_been_steady_for_five_seconds():
    localisation = Localisation(1.5, 1)
    assert believed(localisation, [0, 4, 4, 9]) == [True, False, False, False]
    assert "jumped 5.0 m" in localisation.doubt
    assert believed(localisation, [9] * 11, start=2) == [False] * 9 + [True] * 2


def test_a_long_way_in_a_long_silence_is_no_jump_nor_is_a_clock_that_was_set_back():
    localisation = Localisation(1.5, 1)
    assert [localisation.accepts(x, 0, t) for x, t in ((0, 100), (20, 130), (0, 5))] == [True] * 3


def test_a_fast_robot_under_a_coarse_clock_does_not_jump():
    localisation = Localisation(20, 1)
    assert all(localisation.accepts(k * 0.8, 0, k // 2 / 10) for k in range(20))


def test_a_doubt_ends_though_the_clock_was_set_back():
    localisation = Localisation(1.5, 1)
    believed(localisation, [0, 9], start=1000)
    assert believed(localisation, [9] * 11) == [False] * 10 + [True]


def test_a_large_covariance_holds_while_the_robot_stands_and_ends_with_a_small_one():
    localisation = Localisation(1.5, 1)
    localisation.estimated(3, 0)
    assert not any(believed(localisation, [0] * 100))
    assert "uncertain by 3.0 m" in localisation.doubt
    localisation.estimated(0.2, 50)
    assert believed(localisation, [0] * 11, start=50) == [False] * 9 + [True] * 2


def test_a_localiser_that_was_lost_must_be_far_surer_than_one_that_never_was():
    localisation = Localisation(1.5, 2)
    localisation.estimated(1.3, 0)
    assert all(believed(localisation, [0] * 20))
    assert not any(believed(localisation, [15] * 100, start=10))
    localisation.estimated(0.5, 60)
    assert believed(localisation, [15] * 11, start=60)[-1]


def test_the_covariance_of_a_localiser_that_has_gone_does_not_hold_for_ever():
    localisation = Localisation(1.5, 1)
    localisation.estimated(3, 0)
    assert believed(localisation, np.arange(40) / 4).index(True) == 29


def test_the_best_source_with_news_is_used():
    sources = PoseSources()
    assert sources.takes(Source.AMCL, 0, 10)
    assert sources.takes(Source.FEEDBACK, 0, 10.1)
    assert not sources.takes(Source.AMCL, 0, 10.2)
    assert not sources.takes(Source.TF, 0, 10.3)  # static transforms alone
    assert sources.takes(Source.TF, 10.3, 10.4)
    assert not sources.takes(Source.FEEDBACK, 10.5, 10.5)
    assert sources.takes(Source.FEEDBACK, 12, 12)
    assert not sources.has_ceased(100)


def test_a_pose_that_tf_and_nav2_keep_repeating_is_no_news():
    sources = PoseSources()
    assert sources.takes(Source.TF, 10, 10)
    assert not any(sources.takes(source, 10, 12) for source in Source)
    assert (sources.has_ceased(12), sources.has_ceased(14)) == (False, True)
    assert sources.takes(Source.FEEDBACK, 1, 1)  # the simulation began again
