from dataclasses import replace

import pytest
from shift_rig import HOME, SQUARE, square

from psg_patrol.errors import PatrolError
from psg_patrol.live.planning.duty import require_start_time

HOUR = 3600


@pytest.mark.parametrize("docks", [[HOME], []])
@pytest.mark.parametrize(("evening", "hours"), [("03-30", 3), ("06-01", 4), ("10-26", 5)])
def test_a_night_on_duty_follows_the_wall_clock(rig_for, docks, evening, hours):
    game = square(*docks, hours="23:30-03:30", timezone="Europe/Berlin")
    rig = rig_for(game, start_time=f"2030-{evening}T22:30")
    rig.run(20 * HOUR)
    times = [at for at, name in rig.visits if name != "home"]
    ends = HOUR, (1 + hours) * HOUR
    assert (times[0], times[-1]) == pytest.approx(ends, abs=150)
    assert [event[1] for event in rig.events] == ["off_duty", "on_duty", "off_duty"]
    assert (rig.outlook.activity, rig.robot.is_docked) == ("off_duty", bool(docks))


def test_each_periods_strategy_is_ready_before_it_begins(rig_for):
    sites = [
        replace(SQUARE[0], hours={"from": "01:00", "to": "02:00", "closed": True}),
        replace(SQUARE[1], utility=0, hours={"from": "01:00", "to": "02:00", "utility": 9}),
        *SQUARE[2:],
    ]
    rig = rig_for(square(sites=sites, timezone="UTC"), start_time="2030-01-07T00:00")
    for expected in ("acd", "bcd", "acd"):
        rig.next_visits(1)
        assert set(rig.next_visits(40)) == set(expected)
        rig.prepare(also=lambda: rig.shift.is_ready_for_next_period)
        before = rig.shift.planning.plans.strategy
        rig.shift.follow(rig.shift.duty.until)
        assert rig.shift.tick()  # at once, with no wait for the worker
        assert rig.shift.planning.plans.strategy.game is not before.game
        rig.robot.seconds = rig.shift.duty._since
    assert [event[1:] for event in rig.events] == [
        (kind, "a", "by its hours") for kind in ("site_opened", "site_closed", "site_opened")
    ]


def test_with_every_site_closed_by_its_hours_the_robot_waits_on_its_dock(rig_for):
    sites = [replace(s, hours={"from": "00:00", "to": "01:00", "closed": True}) for s in SQUARE]
    rig = rig_for(square(HOME, sites=sites, timezone="UTC"), start_time="2030-01-07T00:00")
    assert (rig.run(3000), rig.outlook.activity) == (["home"], "waiting")
    assert set(rig.run(1500)) >= set("abcd")


def test_hours_in_simulated_time_need_a_start():
    layout = square(hours="22:00-06:00").layout
    require_start_time(layout, None, is_simulated=False)
    with pytest.raises(PatrolError, match="set start_time"):
        require_start_time(layout, None, is_simulated=True)
