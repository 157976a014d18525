import itertools
import json
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from shift_rig import BATTERY, HOME, RANDOM, SPARE, SQUARE, square

from psg_patrol.errors import PatrolError
from psg_patrol.game import Edge, Site
from psg_patrol.live.planning.state_file import Choices, StateFile

RING = [Edge(*ends) for ends in ("ab", "bc", "cd", "da")]


def lanes_in(names):
    return {frozenset(pair) for pair in itertools.pairwise(names)}


def assert_idle_times_are_true(rig):
    latest = {name: at for at, name in rig.visits}
    game, since = rig.shift.game, rig.shift.planning.plans.strategy.since_visit()
    known = [name for name in latest if name in game.names]
    assert [since[game.index(n)] for n in known] == [rig.visits[-1][0] - latest[n] for n in known]


def test_the_latest_alarm_is_answered_first_and_then_the_patrol_goes_on(rig_for):
    rig = rig_for(square())
    assert rig.next_visits(5)[-1] == "a"
    rig.operator.set_site_open("c", False)
    for site in "bc":
        assert rig.operator.alarm(site, rig.now) == f"going to {site}"
    assert rig.next_visits(2) == ["c", "b"]
    assert rig.shift.errands.ended == [("c", "answered"), ("b", "answered")]
    assert set(rig.next_visits(6)) == set("abd")


def test_an_alarm_that_cannot_be_reached_is_given_up_and_one_can_be_called_off(rig_for):
    rig = rig_for(square())
    rig.refusing.add("c")
    rig.operator.alarm("c", rig.now)
    rig.until(lambda: rig.shift.errands.ended)
    assert [name for _, name in rig.sent] == ["c"] * 3
    rig.operator.alarm("d", rig.now)
    assert rig.operator.alarm("", rig.now) == "called off the alarm at d"
    assert rig.shift.errands.ended == [("c", "missed 3 times"), ("d", "called off")]


def test_on_edges_an_alarm_is_reached_along_them_from_the_nearer_end_of_the_lane(rig_for):
    rig = rig_for(square(edges=RING))
    rig.until(lambda: len(rig.visits) > 1 and rig.visits[-1][1] == "a")
    rig.decide()
    behind = rig.visits[-2][1]
    rig.operator.alarm(behind, rig.now)
    assert rig.next_visits(2) == ["a", behind]
    rig.operator.alarm({"b": "d", "d": "b"}[behind], rig.now)
    assert rig.next_visits(2)[0] in "ac"
    assert not rig.outlook.alarms


@pytest.mark.parametrize("battery", [None, BATTERY])
def test_a_parked_robot_leaves_its_dock_only_for_an_alarm(rig_for, battery):
    rig = rig_for(square(HOME, SPARE, battery=battery))
    rig.next_visits(4)
    rig.operator.park("spare")
    assert rig.run(5000) == ["c", "spare"]  # the way from d leads past c
    assert (rig.outlook.activity, rig.outlook.dock) == ("parked", "spare")
    rig.operator.alarm("a", rig.now)
    assert rig.run(5000) == ["a", "spare"]
    rig.operator.release()
    assert set(rig.next_visits(8)) >= set("abcd")
    assert_idle_times_are_true(rig)
    assert [event[1] for event in rig.events] == ["parked", "alarm", "released"]


def test_parking_at_a_blocked_dock_ends_at_another(rig_for):
    rig = rig_for(square(HOME, SPARE))
    rig.next_visits(2)
    rig.refusing.add("spare")
    rig.operator.park("spare")
    assert rig.run(5000) == ["home"]


@pytest.mark.parametrize("edges", [None, RING])
@pytest.mark.parametrize("closed", ["", "c"])
@pytest.mark.slow
def test_a_closed_lane_is_never_driven(rig_for, edges, closed):
    rig = rig_for(square(HOME, edges=edges), **RANDOM)
    assert frozenset("ab") in lanes_in(rig.next_visits(30))
    rig.operator.set_lane_open("b", "a", False)
    if closed:
        rig.operator.set_site_open(closed, False)
    start = len(rig.visits) - 1
    for site in "abab":
        rig.operator.alarm(site, rig.now)
        rig.next_visits(20)
    names = [name for _, name in rig.visits[start:]]
    assert (frozenset("ab") in lanes_in(names), set(names) >= set("abd")) == (False, True)
    rig.operator.set_lane_open("a", "b", True)
    assert frozenset("ab") in lanes_in(rig.next_visits(40))


def test_a_robot_turns_back_from_a_lane_that_closes_before_it(rig_for):
    rig = rig_for(square(edges=RING))
    rig.next_visits(3)
    rig.decide()
    here, ahead = rig.visits[-1][1], rig.sent[-1][1]
    rig.operator.set_lane_open(here, ahead, False)
    names = rig.next_visits(10)
    assert (names[0], frozenset((here, ahead)) in lanes_in(names)) == (here, False)
    assert_idle_times_are_true(rig)


@pytest.mark.parametrize(
    ("order", "arguments", "message"),
    [
        ("set_lane_open", ("c", "d", False), "would cut off '[ad]', '[ad]'|would cut off '[bc]'"),
        ("set_lane_open", ("home", "a", False), "would cut off 'home'"),
        (
            "set_lane_open",
            ("a", "c", False),
            "no lane joins 'a' and 'c'; close one on the way a - ",
        ),
        ("set_lane_open", ("a", "a", False), "two different sites"),
        ("set_lane_open", ("a", "x", False), "unknown site 'x'"),
        ("set_site_open", ("home", False), "last open dock"),
        ("alarm", ("home", 0), "is a dock"),
        ("park", ("a",), "is no dock; choose from home"),
    ],
)
def test_an_order_that_cannot_be_followed_changes_nothing(rig_for, order, arguments, message):
    rig = rig_for(square(HOME, edges=RING))
    rig.operator.set_lane_open("a", "b", False)
    before = rig.shift.planning.availability.choices()
    with pytest.raises(PatrolError, match=message):
        getattr(rig.operator, order)(*arguments)
    assert rig.shift.planning.availability.choices() == before


def test_a_lane_stays_open_if_max_idle_needs_it(rig_for):
    rig = rig_for(square(edges=RING, max_idle=170))
    with pytest.raises(PatrolError, match="max_idle of 170 s cannot be kept"):
        rig.operator.set_lane_open("a", "b", False)


@pytest.mark.slow
def test_a_reload_keeps_idle_times_and_choices_by_name(rig_for):
    rig = rig_for(square(HOME), **RANDOM)
    rig.next_visits(20)
    rig.operator.set_lane_open("a", "d", False)
    rig.operator.alarm("b", rig.now)
    new = square(HOME, sites=[Site("e", 20, 70), SQUARE[3], SQUARE[2], SQUARE[0]])
    assert rig.operator.reload(new, rig.now) == "reloaded 4 sites; added: e; removed: b"
    rig.robot.change_game(new)
    assert rig.shift.errands.ended == [("b", "no longer among the sites")]
    rig.next_visits(1)
    assert_idle_times_are_true(rig)
    names = rig.next_visits(40)
    assert (set(names), frozenset("ad") in lanes_in(names)) == ({*"acde", "home"}, False)


@pytest.mark.parametrize(
    ("game", "message"),
    [
        (square(HOME, edges=RING[:3]), "would cut off 'a'.* or open the lanes first"),
        (square(HOME, battery=replace(BATTERY, runs=100)), "add a dock nearer by"),
        (square(max_idle=20), "cannot be kept"),
    ],
)
def test_the_old_patrol_goes_on_after_a_refused_reload(rig_for, game, message):
    rig = rig_for(square(HOME))
    rig.operator.set_lane_open("a", "b", False)
    with pytest.raises(PatrolError, match=message):
        rig.operator.reload(game, rig.now)
    assert set(rig.next_visits(12)) >= set("abcd")


def test_the_choices_outlive_a_restart_but_an_answered_alarm_does_not(rig_for, tmp_path):
    rig, log = rig_for(square(HOME, SPARE)), tmp_path / "v.csv"
    rig.next_visits(5)
    rig.operator.set_site_open("d", False)
    rig.operator.set_lane_open("a", "b", False)
    rig.operator.park("spare")
    for site in "bc":
        rig.operator.alarm(site, rig.now)
    choices = rig.shift.planning.availability.choices()
    StateFile(log).keep(choices)
    assert StateFile(log).choices == choices
    rig.visits.append((rig.now + 1, "c"))  # while the planner is down
    rig.restart()
    assert rig.shift.planning.availability.choices() == choices._replace(alarms=choices.alarms[1:])


def test_the_state_file_of_the_last_release_opens_and_a_damaged_one_is_named(tmp_path):
    log, path = tmp_path / "v.csv", tmp_path / "v.state.json"
    old = {"paused": True, "closed": ["a"]}
    path.write_text(json.dumps(old))
    assert StateFile(log).choices == Choices(True, ("a",))
    for damage in ({"alarms": ["a"]}, {"alarms": [["a", "x"]]}, {"closed_lanes": 1}, {"parked": 7}):
        path.write_text(json.dumps(old | damage))
        with pytest.raises(PatrolError, match=r"v\.state\.json: .*delete it"):
            StateFile(log)


@pytest.mark.parametrize("seed", range(12))
def test_no_mix_of_orders_costs_the_reserve_or_stalls_the_patrol(rig_for, seed):
    rng, names = np.random.default_rng(seed), list("abcdef")
    sites = [Site(name, *rng.random(2) * 100) for name in names]
    sites[1] = replace(sites[1], task={"name": "look", "timeout": 20})
    docks = [Site(f"dock{k}", *rng.random(2) * 100, dock=True) for k in range(1 + seed % 3)]
    edges = [Edge(*ends) for ends in ("ab", "bc", "cd", "de", "ef", "fa", "ad")]
    game = square(*docks, sites=sites, edges=edges if seed % 2 else None)
    rig = rig_for(game)
    orders = [
        lambda place, _: rig.operator.alarm(place, rig.now),
        lambda place, _: rig.operator.park(place if place not in names else ""),
        lambda *_: rig.operator.release(),
        lambda place, _: rig.operator.set_site_open(place, rng.random() < 0.5),
        lambda start, end: rig.operator.set_lane_open(start, end, rng.random() < 0.3),
        lambda *_: rig.operator.reload(game, rig.now),
        lambda *_: rig.restart(),
    ]
    for order in rng.choice(orders, 40):
        with suppress(PatrolError):
            order(*rng.choice(game.names, 2, replace=False).tolist())
        rig.run(rng.uniform(1, 400))
    rig.operator.release()
    for name in game.names:
        rig.operator.set_site_open(name, True)
    assert (set(rig.run(6000)) >= set(names), rig.lowest >= BATTERY.reserve - 1e-9) == (True, True)
