import itertools
import math
from pathlib import Path

import numpy as np
import pytest

from helpers import CONFIG, EXAMPLE
from psg_patrol.formats import load_game

torch = pytest.importorskip("torch")
GPN_B = ("--ros-args", "--params-file", CONFIG / "gpn_b.yaml")


def test_the_patrol_outlives_its_server_and_returns_to_it(ros):
    waypoints, visits = ros.collect(ros.topics.WAYPOINT), ros.collect(ros.topics.VISITS)
    replies, reports = ros.collect(ros.topics.TOUR_REPLIES), ros.collect(ros.topics.DIAGNOSTICS)
    pinned = ("-p", "planner:alpha:=3", "-p", "planner:backbone:=tour", "-p", "gpn_timeout:=2")
    planner = ros.run("planner", *GPN_B, *pinned)
    ros.start("sim_robot", speedup=8000)
    game = load_game(EXAMPLE)

    def phase(fallback):
        """Wait for five rounds in that mode, and for diagnostics that agree."""
        start = len(waypoints)
        ros.until(
            lambda: (
                len(waypoints) > start + 55 and all(w.fallback == fallback for w in waypoints[-55:])
            )
        )
        sites = [game.index(waypoint.site) for waypoint in waypoints[-55:]]
        said = "on the fallback" if fallback else "patrolling"
        ros.until(
            lambda: (
                reports
                and (said in (m := reports[-1].status[0].message))
                and (fallback or m == said)
            )
        )
        assert reports[-1].status[0].level == (b"\1" if fallback else b"\0")
        return sites

    def on_the_servers_tours():
        """Look at the latest rounds: the switch from the stand-in cuts one round short."""
        sites = [game.index(waypoint.site) for waypoint in waypoints[-55:]]
        first = sites.index(0)
        served = [tour for m in replies for tour in np.reshape(m.sites, (-1, 11)).tolist()]
        return all(sites[k : k + 11] in served for k in range(first, first + 44, 11))

    phase(fallback=True)  # the server is late
    assert "preparing gpn_b (alpha 3.0, backbone tour)" in planner.output
    server = ros.run("gpn_server", *GPN_B)
    phase(fallback=False)
    ros.until(on_the_servers_tours)
    assert "serving tours on " + ("cuda" if torch.cuda.is_available() else "cpu") in server.output
    server.kill()
    assert set(phase(fallback=True)) == set(range(11))
    server = ros.run("gpn_server", *GPN_B)
    phase(fallback=False)
    ros.until(on_the_servers_tours)

    assert set(np.diff([waypoint.id for waypoint in waypoints[10:]])) == {1}
    assert set(np.diff([visit.sequence for visit in visits])) == {1}
    assert "libtorch" not in Path(f"/proc/{planner.pid}/maps").read_text()
    server.ctrl_c()
    assert ros.status(server) == 0


@pytest.fixture(scope="module")
def serving(new_bench):
    with new_bench() as ros:
        server = ros.start("gpn_server", preload=False)
        ros.until(lambda: "gpn_server" in ros.node.get_node_names())
        assert "libtorch" not in Path(f"/proc/{server.pid}/maps").read_text()
        requests = ros.topics.TOUR_REQUESTS.publisher(ros.node)
        yield ros, server, requests, ros.collect(ros.topics.TOUR_REPLIES)


@pytest.mark.xdist_group("serving")
def test_bad_requests_get_an_error_and_good_ones_their_tours(serving):
    ros, _, requests, replies = serving
    replies.clear()
    cases = [([1.0] * 5, 1), ([math.nan] * 9, 1), ([], 1), ([1.0] * 9, 2**31), ([1.0] * 16, 3)]
    for request, (costs, count) in enumerate(cases):
        requests.publish(ros.msg.TourRequest(id=request, costs=costs, alpha=2.0, count=count))
    ros.until(lambda: len(replies) == 5)
    answers = {reply.id: (bool(reply.error), len(reply.sites)) for reply in replies}
    assert answers == {**dict.fromkeys(range(4), (True, 0)), 4: (False, 12)}


@pytest.mark.xdist_group("serving")
def test_a_flood_of_requests_is_refused_and_the_server_recovers(serving):
    ros, server, requests, replies = serving

    def ask(count):
        for _ in range(count):
            requests.publish(ros.msg.TourRequest(id=next(ids), costs=[1.0] * 9, alpha=2.0, count=1))

    ids = itertools.count(100)
    ros.until(lambda: ask(30) or "refused a request: too many" in server.output)
    ros.until(lambda: any("too many requests" in reply.error for reply in replies))
    ros.spin(2)
    last = next(ids)
    ask(1)
    ros.until(lambda: replies[-1].id > last)
    assert len(replies[-1].sites) == 3


@pytest.mark.parametrize(
    ("parameters", "message"),
    [({"weights": "w.npz"}, "w.npz: is corrupt"), ({"device": "cuda:63"}, "is not there")],
)
def test_the_server_refuses_bad_input_in_one_line(ros, tmp_path, parameters, message):
    (tmp_path / "w.npz").write_text("not weights")
    server = ros.start("gpn_server", **parameters)
    assert ros.status(server) == 2
    assert (message in server.output, server.output.count("\n")) == (True, 1)


@pytest.mark.parametrize("asker", ["planner", "another program"])
def test_the_server_sleeps_until_somebody_wants_tours(ros, asker):
    waypoints, replies = ros.collect(ros.topics.WAYPOINT), ros.collect(ros.topics.TOUR_REPLIES)
    sim = ros.run("psg-patrol", "sim", "--sites", "small", "--algorithm", "tour")
    ros.until(lambda: len(waypoints) > 100)
    libraries = sim.libraries_of("gpn_server")
    assert ("librcl" in libraries, "_multiarray" in libraries) == (False, False)

    if asker == "planner":
        settings = {"algorithm": "gpn_b", "alpha": 3.0, "backbone": "tour"}
        assert all(ros.set_parameter("planner", *entry).successful for entry in settings.items())
        ros.until(lambda: waypoints[-1].strategy == "gpn_b (alpha 3.0, backbone tour)")
        # The planner may find the woken server before this test does, but it goes on asking.
        ros.until(lambda: replies and not waypoints[-1].fallback)
    else:
        requests = ros.topics.TOUR_REQUESTS.publisher(ros.node)
        requests.publish(ros.msg.TourRequest(id=7, costs=[1.0] * 16, alpha=2.0, count=3))
        ros.until(lambda: replies)
        assert (replies[0].id, len(replies[0].sites)) == (7, 12)
    sim.ctrl_c()
    assert ros.status(sim) == 0


def test_sim_tunes_through_the_server_and_patrols_on_its_tours(ros):
    waypoints = ros.collect(ros.topics.WAYPOINT)
    sim = ros.run("psg-patrol", "sim", "--params", CONFIG / "gpn_b.yaml", "--visits", 300)
    assert ros.status(sim) == 0
    assert sim.output.count("patrolling with gpn_b (alpha") == 1
    assert waypoints
    assert not any(waypoint.fallback for waypoint in waypoints)
