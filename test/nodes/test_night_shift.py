"""Whole shifts with the built-in robot, over DDS: charging, hours and the operator's services."""

import csv
import json
from itertools import pairwise

import pytest

from psg_patrol.cli.main import main

SITES = """
battery: {runs: 2000, charges: 1000, docking: 10}
docks:
  - {name: home, x: -5, y: -5}
sites:
  - {name: a, x: 0, y: 0}
  - {name: b, x: 40, y: 0}
  - {name: c, x: 40, y: 40%s}
  - {name: d, x: 0, y: 40}
"""
HOUR = 3600


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_two_nights_on_a_battery_keep_the_hours_and_score_as_they_do_offline(ros, tmp_path, capsys):
    hours = "timezone: Europe/Berlin\nhours: 22:00-04:00"
    closing = ", hours: [{from: '23:30', to: '00:30', closed: true}]"
    (tmp_path / "s.yaml").write_text(SITES % closing + hours)
    scores = ros.collect(ros.topics.SCORE)
    flags = "--sites s.yaml --algorithm tour --visits 650 --speedup 0 --visit-log v.csv"
    shift = "--start-time 2030-03-30T21:00 --start-charge 0.3 --battery-topic power"
    sim = ros.run("psg-patrol", "sim", *flags.split(), *shift.split())
    assert ros.status(sim) == 0, sim.output

    events = rows_of(tmp_path / "v.events.csv")
    told = [(float(e["time"]) / HOUR, e["kind"]) for e in events if "dock" not in e["kind"]]
    expected = [(1, "on_duty"), (2.5, "site_closed"), (3.5, "site_opened")]
    expected += [(6, "off_duty"), (24, "on_duty")]  # the clocks go forward at 02:00
    later = [(pytest.approx(hour, abs=0.03), kind) for hour, kind in told if hour]
    assert ((0, "off_duty") in told, later[:5]) == (True, expected)
    assert all(hour % 1 < 1 / HOUR for hour, kind in told if kind == "on_duty")
    visits = [(float(row["time"]) / HOUR, row["site"]) for row in rows_of(tmp_path / "v.csv")]
    assert {site for hour, site in visits if hour < 1 or 6.05 < hour < 24} == {"home"}
    assert {site for hour, site in visits if 2.53 < hour < 3.5} == {"a", "b", "d", "home"}
    assert ("the lowest charge was 30.0%" in sim.output, "top-up loop" in sim.output) == (
        True,
        True,
    )

    ros.until(lambda: sum(score.is_final for score in scores) == 3)
    assert main(["score", str(tmp_path / "s.yaml"), str(tmp_path / "v.csv"), "--json"]) == 0
    offline = json.loads(capsys.readouterr().out)
    for live in (score for score in scores if score.is_final):
        assert (live.visits, live.payoff) == (650, offline[live.visibility]["payoff"])
        assert live.payoff < 2 * HOUR  # the day on the dock is a break


def test_an_operator_steps_in(ros, night, tmp_path):
    from std_srvs.srv import Trigger

    from psg_patrol.srv import SendToSite, SetLaneOpen

    def call(kind, name, **fields):
        return ros.call(kind, f"/planner/{name}", kind.Request(**fields))

    def is_parked():
        return states and (states[-1].activity, states[-1].dock) == ("parked", "home")

    def route_of_next(count):
        ros.until(lambda: night.visits)
        start = len(night.visits)
        night.more_visits(count)
        return [visit.site for visit in night.visits[start:]]

    sites, states = tmp_path / "s.yaml", ros.collect(ros.topics.STATE)
    sites.write_text(SITES % "")
    night.node("sim_robot", sites="s.yaml", speedup=2000)
    night.planner(sites="s.yaml", use_sim_time=True)
    night.more_visits(5)
    assert call(SendToSite, "park").success
    night.warned("parked")
    ros.until(is_parked)
    assert call(SendToSite, "alarm", site="c").message == "going to c"
    ros.until(lambda: "alarm_ended" in [event.kind for event in night.told] and is_parked())
    assert "did you mean 'home'" in call(SendToSite, "park", site="hone").message
    assert call(SetLaneOpen, "set_lane_open", start="b", end="c", open=False).success

    sites.write_text(SITES % ", utility: much")
    refusal = call(Trigger, "reload_sites")
    assert (refusal.success, "s.yaml" in refusal.message) == (False, True)
    sites.write_text(SITES % "" + "  - {name: e, x: 20, y: 60}\n")
    assert call(Trigger, "reload_sites").message == "reloaded 5 sites; added: e"
    night.trigger("release")
    route = route_of_next(40)[5:]
    assert set(route) == {*"abcde", "home"}
    assert not {("b", "c"), ("c", "b")} & set(pairwise(route))
    ros.until(lambda: "released" in [event.kind for event in night.told])
    kinds = [event.kind for event in night.told if "dock" not in event.kind]
    assert kinds == ["parked", "alarm", "alarm_ended", "lane_closed", "reloaded", "released"]
    assert (list(states[-1].closed_lanes), night.misses) == (["b - c"], [])


def test_the_robot_waits_for_the_reload_that_brings_a_waypoints_site(ros, night, tmp_path):
    reloads = ros.topics.RELOADS.publisher(ros.node)
    night.node("sim_robot")
    night.reach("a")
    (tmp_path / "s.csv").write_text("name,x,y\na,0,0\nnew,9,9\n")
    waypoint = night.send("new")
    ros.spin(0.2)
    reloads.publish(ros.msg.SitesReload(revision=1))
    assert night.result_of(waypoint).reason == ""
    assert "unknown site 'b'" in night.result_of(night.send("b")).reason


@pytest.mark.parametrize(
    ("attacker", "words"),
    [({}, "so up to the loop payoff"), ({"break_in": 30}, "capture chance")],
    ids=["no penalty", "break-ins"],
)
def test_minimax_follows_a_closed_site_and_a_reload_and_is_kept_for_a_restart(
    ros, night, tmp_path, attacker, words
):
    def start():
        parameters = {"algorithm": "minimax", "budget": 0.3, "visit_log": "v.csv", **attacker}
        return night.planner(use_sim_time=True, **parameters)

    def has_optimised(count):
        ros.until(lambda: planner.output.count("patrolling with minimax") == count)

    night.node("sim_robot", speedup=200)
    planner = start()
    has_optimised(1)
    assert night.set_open("c", False).success
    has_optimised(2)
    (tmp_path / "s.csv").write_text("name,x,y\nnew,5,5\nc,10,10\nb,10,0\na,0,0\n")
    night.trigger("reload_sites")
    has_optimised(3)
    ros.until(lambda: planner.output.count(words) == 3)
    planner.kill()
    planner = start()
    has_optimised(1)
    assert planner.output.count("patrolling with") == 1  # no stand-in came first
    ros.until(lambda: "new" in night.route)
