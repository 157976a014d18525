import numpy as np
import pytest
from batteries import square

from helpers import planned, random_game
from psg_patrol.formats.event_log import Event
from psg_patrol.formats.records.record import Miss, ShiftRecord
from psg_patrol.game import ALL_VISIBILITIES, Trace, idle_times, score
from psg_patrol.report.plain_words import duration, in_a_row
from psg_patrol.report.shift.answers import answers
from psg_patrol.report.shift.happenings import summary
from psg_patrol.report.shift.periods import Cover, Period, State
from psg_patrol.report.shift.review import review_shift
from psg_patrol.strategies import fixed_loop_score, top_up_score
from shift_logs import MONDAY, rounds, triangle


def reviewed(game, visits, events=(), misses=(), **options):
    times, names = zip(*visits, strict=True)
    trace = Trace(times, list(map(game.index, names)), may_go_back=True)
    record = ShiftRecord(trace, [Event(*e) for e in events], [Miss(*m) for m in misses])
    return review_shift(game, record, **options)


def words(answer):
    return " ".join(answer.sentences)


def with_a_stop(start=0):
    """The robot is an hour late for the gate, where it was due at 4,800 s."""
    return rounds(40, start) + rounds(40, start + 8400)


@pytest.mark.parametrize("seed", range(4))
def test_scores_and_longest_waits_are_those_of_the_scorer(seed):
    game = random_game(seed, 6, degree=seed % 2, dwell=3 * (seed // 2), slot=(1, 0.5)[seed % 2])
    trace = planned(game, 600, "tsp_b", 0.6, "tour", seed=seed)
    review = review_shift(game, ShiftRecord(trace), penalty="1x", memory=2)
    for name in ALL_VISIBILITIES:
        assert review.scores[name] == score(game, trace, name, "1x", memory=2)
    assert review.loop.score("full").payoff == fixed_loop_score(game, "full", "1x", 2).payoff
    idle = idle_times(game, trace)
    for waits in review.waits:
        expected = idle[waits.site]
        assert (waits.visits, waits.longest.seconds) == (expected.visits, expected.longest)


@pytest.mark.parametrize(("limit", "short"), [(120, "Yes"), (None, "No promise was set")])
def test_a_loop_keeps_a_promise_of_one_round_and_is_like_the_loop(limit, short):
    promise, weakest, loop = answers(reviewed(triangle(max_idle=limit), rounds(80)))
    assert (promise.short, weakest.short, loop.short) == (short, "vault", "About the same")
    assert "2 min, from 0:00:30 to 0:02:30" in words(weakest)
    assert "is caught 0 of 79 times" in words(loop)


def test_a_random_patrol_is_safer_and_a_slow_loop_is_not():
    game = triangle()
    record = ShiftRecord(planned(game, 3000, "max_entropy"))
    assert answers(review_shift(game, record, penalty="1x"))[2].short == "Yes"
    slow = answers(reviewed(game, [(2 * t, name) for t, name in rounds(80)], penalty=0))[2]
    assert slow.short == "No"
    assert "gains 200% of what a fixed loop gives away" in words(slow)
    assert "took 2 times as long to travel" in words(slow)


def test_a_pause_breaks_the_promise_and_is_named_as_the_cause():
    events = [(MONDAY + 4760, "paused"), (MONDAY + 8360, "resumed")]
    game = triangle(max_idle=600, timezone="Asia/Tokyo")
    review = reviewed(game, with_a_stop(MONDAY), events, [(MONDAY + 4755, "vault")])
    promise, weakest, loop = answers(review)
    assert promise.short == "No: late at 3 of 3 sites"
    assert "1 h 2 min, from Mon 21 Dec, 10:18:30 to 11:20:30" in words(weakest)
    assert "the robot was paused for 1 h and the robot failed to reach it once" in words(weakest)
    assert "leave out 1 long stop" in words(loop)
    assert [period.state for period in review.periods] == [State.PAUSED]


def test_time_off_duty_is_excused_and_a_silence_is_not():
    game = triangle(max_idle=600)
    excused = reviewed(game, with_a_stop(), [(4760, "off_duty"), (8360, "on_duty")])
    assert answers(excused)[0].short == "Yes"
    assert {(w.longest.seconds, w.longest_on_duty.seconds) for w in excused.waits} == {(3720, 120)}
    silent = reviewed(game, with_a_stop())
    assert answers(silent)[0].tone == "bad"
    assert silent.periods == [Period(State.SILENT, 4750, 8400)]


def test_a_closed_site_is_excused_and_not_attacked():
    visits = [(t, name) for t, name in rounds(120) if name != "vault" or not 4800 < t < 8400]
    events = [(4740, "site_closed", "vault"), (8400, "site_opened", "vault")]
    review = reviewed(triangle(max_idle=200), visits, events)
    assert answers(review)[0].short == "Yes"
    assert review.on_duty["local"].payoff == 2 * 119
    starts = [outcome.start_slot for outcome in review.trick_tries]
    assert starts == [t for t, name in visits if name == "vault" and t != 4710][:-1]


def test_a_lost_end_of_time_off_does_not_excuse_the_rest_of_the_shift():
    visits = with_a_stop() + rounds(5, 14_400)
    review = reviewed(triangle(max_idle=600), visits, [(4760, "off_duty")])
    assert Period(State.OFF_DUTY, 4760, 8400) in review.periods
    assert answers(review)[0].tone == "bad"


def test_a_robot_that_has_stopped_is_late_by_the_end_of_the_record():
    game = triangle(max_idle=600)
    for ending in ({"until": 9000}, {"misses": [(9000, "gate", "stuck")]}):
        review = reviewed(game, rounds(40), **ending)
        assert review.waits[0].longest == (4710, 9000, 4290)
        assert [answer.tone for answer in answers(review)] == ["bad", "neutral", "bad"]


def test_a_site_that_was_never_visited_is_named():
    visits = [(30 * k, ("gate", "vault")[k % 2]) for k in range(100)]
    promise, weakest, _ = answers(reviewed(triangle(), visits))
    assert ("Never visited: yard." in words(promise), weakest.short) == (True, "yard")


@pytest.mark.parametrize("later", [MONDAY - 86_400, MONDAY + 10**8])
def test_a_clock_that_was_set_changes_no_wait(later):
    events = [(MONDAY + 35, "task_done", "vault"), (later + 35, "task_done", "vault")]
    review = reviewed(triangle(timezone="UTC"), rounds(40, MONDAY) + rounds(40, later), events)
    assert max(waits.longest.seconds for waits in review.waits) <= 120
    assert [review.clock.shown(event.seconds) for event in review.events] == [e[0] for e in events]
    assert "clock was set once" in summary(review)[-1]


def test_the_time_of_day_follows_the_end_of_summer_time():
    change = 1_792_890_000  # 25 October 2026, 01:00 UTC
    clock = reviewed(triangle(timezone="Europe/Berlin"), rounds(30, change - 1800)).clock
    assert [clock.words(t) for t in (1799, 1800)] == [
        "Sun 25 Oct, 02:59:59",
        "Sun 25 Oct, 02:00:00",
    ]


def test_with_a_battery_the_stops_show_and_the_yardstick_charges_too():
    game = square(2000, 1000)
    trace = planned(game, 400, "tour")
    review = review_shift(game, ShiftRecord(trace))
    assert review.loop.score("full").payoff == top_up_score(game, "full").payoff
    assert answers(review)[2].short == "About the same"
    assert [p.state for p in review.periods] == [State.CHARGING] * sum(trace.sites[:-1] == 4)


@pytest.mark.parametrize(("seconds", "caught"), [(119, "0%"), (120, "100%")])
def test_break_ins_are_told_as_chances_of_capture(seconds, caught):
    loop = answers(reviewed(triangle(break_in=seconds), rounds(200)))[2]
    assert f"is caught {caught} of the time" in words(loop)
    assert f"Against a fixed loop, it is {caught}." in words(loop)


@pytest.mark.parametrize("seed", range(5))
def test_a_cover_agrees_with_counting_seconds(seed):
    rng = np.random.default_rng(seed)
    spans = [(start, start + rng.integers(1, 15)) for start in rng.integers(80, size=2 * seed)]
    cover = Cover(Period(State.PAUSED, *span) for span in spans)
    covered = {second for span in spans for second in range(*span)}
    for start, end in np.sort(rng.integers(100, size=(30, 2))):
        inside = set(range(start, end))
        assert cover.within(start, end) == len(inside & covered)
        assert {s for part in cover.leaves(start, end) for s in range(*part)} == inside - covered


def test_durations_and_lists_read_as_people_say_them():
    lengths = [duration(s) for s in (0.25, 59.4, 59.6, 750, 3599.7, 7199, 90_000)]
    assert lengths == ["0.25 s", "59 s", "1 min", "12 min 30 s", "1 h", "2 h", "1 d 1 h"]
    lists = [in_a_row("abcde"[:count]) for count in (1, 2, 4, 5)]
    assert lists == ["a", "a and b", "a, b, c and d", "a, b, c and 2 more"]
