from dataclasses import replace

import numpy as np
import pytest

from helpers import WORKED_CHAIN, chain_trace, planned, random_game, trace_of, worked_game
from psg_patrol.errors import PatrolError
from psg_patrol.formats.trace_csv import LOG_HEADER
from psg_patrol.formats.visit_log import Journal, LoggedVisits, Seen
from psg_patrol.game import VISIBILITIES, Break, Game, Site, Trace, score
from psg_patrol.live.watching.adversary import Adversary
from psg_patrol.live.watching.bulletin import Bulletin
from psg_patrol.live.watching.visit_order import since_time_went_back
from psg_patrol.options.watching import AdversaryOptions


def follow(game, times, sites, **values):
    adversary, outcomes = Adversary(game, AdversaryOptions(**values)), []
    for k, visit in enumerate(zip(sites.tolist(), times.tolist(), strict=True)):
        outcomes += adversary.observe(*visit)
        if k == 300:
            adversary.rescore()
    return adversary, outcomes


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.parametrize("jump", [57_600, 1.8e9, -7])
def test_no_attack_is_played_across_a_break(visibility, jump):
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 300)
    times = trace.times + jump * np.repeat([0, 1, 2, 3], [400, 100, 100, 300])
    adversary, outcomes = follow(game, times, trace.sites, visibility=visibility, penalty=0)
    assert len(outcomes) > 150
    assert max(outcome.payoff for outcome in outcomes) == 9
    assert adversary.player.mean_payoff == pytest.approx(5 if visibility == "none" else 9, rel=0.15)
    assert (len(adversary), len(adversary.rescore().breaks)) == (900, 3)


def test_breaks_that_have_left_the_window_are_not_in_a_lost_sites_idle_time():
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 10 + [0, 1] * 3000)
    times = trace.times + np.repeat([0, 1.8e9, 1.8e9 + 57_600], [100, 2900, 3030])
    result = follow(game, times, trace.sites, window=200, penalty=0)[0].rescore()
    assert result.payoff == pytest.approx(trace.times[-1] - trace.times[29], abs=5)
    assert result == score(game, Trace(times, trace.sites).last(200), "full", 0)


def test_break_after_reaches_the_score_and_the_played_attacks():
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 200)
    times = trace.times + np.repeat([0, 30], [400, 200])
    for values, breaks, most in (({}, 0, 39), ({"break_after": 20}, 1, 9)):
        adversary, outcomes = follow(game, times, trace.sites, penalty=0, **values)
        assert (len(adversary.rescore().breaks), max(o.payoff for o in outcomes)) == (breaks, most)


def test_the_log_gives_back_the_visits_on_both_sides_of_a_step_back(tmp_path):
    visits = [Seen(time, "a", 7, k + 1) for k, time in enumerate([10, 20, 30, 25, 28, 40])]
    journal = Journal(tmp_path / "v.csv", LOG_HEADER)
    for visit in visits:
        journal.add(*visit)
    journal.close()
    logged = LoggedVisits(journal.path, 99)
    assert (list(logged), list(since_time_went_back(logged))) == (visits, visits[3:])


def test_a_healthy_patrol_gets_one_line():
    game, bulletin, lines = worked_game(), Bulletin(), []
    trace = chain_trace(game, WORKED_CHAIN, 6000)
    for count in range(1, 6000, 40):
        result = score(game, Trace(trace.times[:count], trace.sites[:count]), "full", 10)
        lines += bulletin.news(result, count, now=count * 3.0)
    assert [(line.is_warning, "visits, payoff" in line.text) for line in lines] == [(False, True)]


def test_trouble_and_change_are_each_told_once():
    game, bulletin = worked_game((1, 1, 1)), Bulletin()
    usual = score(game, trace_of(game, [0, 1, 2] * 100), "full", 0)

    def told(result, first, last):
        return [line.text for now in range(first, last) for line in bulletin.news(result, 300, now)]

    assert len(told(usual, 0, 1000)) == 1
    stopped = replace(usual, payoff=500, growing=True, overdue=("a",))
    assert told(stopped, 1000, 2000) == ["overdue, and perhaps out of the patrol: a"]
    assert told(replace(stopped, overdue=("a", "b")), 2000, 3000)[0].endswith(": a, b")
    resumed = replace(usual, breaks=(Break("off", 900, 2900, 300),))
    assert told(resumed, 3000, 4000) == [
        "left out of the score: a break: no visit for 33.3 min, from 900.0 s to 2900.0 s",
        "no site is overdue any more",
    ]
    (line,) = told(replace(resumed, payoff=20, low=19, high=21), 4000, 5000)
    assert "payoff 20 (19 to 21)" in line


@pytest.mark.parametrize("visibility", VISIBILITIES)
@pytest.mark.slow
def test_an_adversary_scores_its_window_and_wins_what_it_predicts(visibility):
    game = random_game(0, 6, penalty="0.3x")
    trace = planned(game, 60_000, "tsp_b", 0.6, "tour")
    adversary = Adversary(game, AdversaryOptions(visibility=visibility, window=20_000))
    for k, visit in enumerate(zip(trace.sites.tolist(), trace.times.tolist(), strict=True)):
        adversary.observe(*visit)
        if k % 2000 == 1999:
            result = adversary.rescore()
    assert len(adversary) == 20_000
    assert result == score(game, trace.last(20_000), visibility)
    assert adversary.player.played > 5000
    assert adversary.player.mean_payoff == pytest.approx(adversary.player.mean_predicted, rel=0.05)


def with_sites(game, *sites):
    return Game(replace(game.layout, sites=list(sites), edges=None))


def test_after_a_reload_sites_keep_their_visits_by_name_and_a_new_one_is_not_overdue():
    game = worked_game((1, 1, 1))
    trace = trace_of(game, [0, 1, 2] * 200)
    adversary, _ = follow(game, trace.times, trace.sites, penalty=0)
    a, _, c = game.layout.sites
    changed = with_sites(game, Site("d", 9, 0), replace(c, utility=(5,)), a)
    adversary.take_game(changed, AdversaryOptions(penalty="1x"))
    result = adversary.rescore()
    assert (len(adversary), result.overdue, adversary.penalty) == (400, (), changed.loop_payoff)
    assert (result.site, result.duration) == ("c", 8)
    assert adversary.rescore(adversary.last_time + 10_000).overdue == ("d", "c", "a")


def test_a_reload_with_break_ins_at_only_some_sites_changes_nothing():
    game = worked_game((1, 1, 1), break_in=9)
    trace = trace_of(game, [0, 1, 2] * 200)
    adversary, _ = follow(game, trace.times, trace.sites)
    a, b, _ = game.layout.sites
    faulty = with_sites(worked_game(), replace(a, break_in=3), b)
    with pytest.raises(PatrolError, match="no break_in for 'b'"):
        adversary.take_game(faulty, AdversaryOptions())
    adversary.rescore()
    assert (len(adversary), adversary.break_in.capture) == (600, 1)
