"""Whole shifts with the built-in robot, over DDS: charging, hours and the operator's services."""

from itertools import pairwise

import pytest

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
