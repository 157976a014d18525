"""What the launch files decide, without ``launch``."""

import pytest

from psg_patrol.live.launching.graph import patrol_graph
from psg_patrol.live.launching.launch_arguments import Inclusion, shared_values, transform_remaps
from psg_patrol.live.launching.lifetimes import Lifetimes

NAV2_FILE = "amcl:\n  ros__parameters: {max_beams: 60}\n"
AFTER_NAV2 = {
    "map": "depot.yaml",
    "namespace": "nav",
    "use_sim_time": "false",
    "autostart": "true",
    "use_respawn": "False",
}


def taken(table, passed=(), from_parents=()):
    values = shared_values(table, Inclusion(passed, from_parents, before=table))
    return {name: value for name, value in values.items() if value}


def test_what_nav2_left_behind_is_not_ours():
    assert taken(AFTER_NAV2) == {}


def test_what_our_include_or_a_parent_sets_is_ours():
    assert taken(AFTER_NAV2, passed={"map"}) == {"map": "depot.yaml"}
    assert taken(AFTER_NAV2, from_parents={"use_sim_time"}) == {"use_sim_time": "false"}


def test_without_nav2_arguments_are_inherited():
    table = {"map": "depot.yaml", "namespace": "r1", "use_sim_time": "true"}
    assert taken(table) == table


def test_our_own_name_beats_the_shared_one():
    assert taken(AFTER_NAV2 | {"patrol_map": "ours.yaml"}, passed={"map"}) == {"map": "ours.yaml"}


def test_a_namespace_that_the_parent_has_pushed_is_not_added_again():
    table = {"namespace": "r1", "ros_namespace": "/north/r1"}
    assert taken(table, from_parents={"namespace"}) == {}
    assert taken(table, passed={"namespace"}) == {"namespace": "r1"}
    assert taken(table | {"ros_namespace": "/tower1"}) == {"namespace": "r1"}


@pytest.mark.parametrize(
    ("text", "ours"),
    [
        (NAV2_FILE, False),
        (NAV2_FILE + NAV2_FILE + "loose: 1\n", False),
        ("/**:\n  ros__parameters: {use_sim_time: true}\n", False),
        ("/**:\n  ros__parameters: {speed: 1, wheels: 2, port: usb}\n", False),
        (NAV2_FILE + "planner:\n  ros__parameters: {algorithm: sg}\n", True),
        ("/**:\n  ros__parameters: {sites: office}\n", True),
        ("planer:\n  ros__parameters: {algorithm: sg}\n", True),
        ("planner: [", True),
    ],
)
def test_an_inherited_parameter_file_counts_only_if_it_speaks_to_us(tmp_path, text, ours):
    (tmp_path / "p.yaml").write_text(text)
    table = {"params_file": str(tmp_path / "p.yaml")}
    assert taken(table, from_parents=table) == (table if ours else {})
    assert taken(table, passed=table) == table


def test_tf_moves_into_a_namespace_unless_the_parent_has_remapped_it():
    assert transform_remaps("/", []) == []
    assert transform_remaps("/r1/", []) == [("/tf", "tf"), ("/tf_static", "tf_static")]
    assert transform_remaps("/r1", ["/tf", "odom"]) == [("/tf_static", "tf_static")]


@pytest.fixture
def lifetimes():
    return Lifetimes(patrol_graph({"algorithm": "tour"}, robot="direct", gpn_server="false"))


def test_a_crash_is_a_restart_and_no_end(lifetimes):
    assert lifetimes.exited("planner", -9)
    assert lifetimes.next_to_end() == []
    assert lifetimes.restart("planner")


def test_a_real_patrol_outlives_a_helper_that_refuses_its_input_and_a_closed_window(lifetimes):
    lifetimes.add("rviz", needed=False)
    assert not lifetimes.exited("recorder", 2)
    assert not lifetimes.exited("rviz", 1)
    assert not lifetimes.ending


def test_the_driver_ends_first_and_then_the_rest_each_once(lifetimes):
    lifetimes.add("rviz", needed=False)
    assert not lifetimes.exited("planner", 0)
    assert (lifetimes.next_to_end(), lifetimes.next_to_end()) == (["direct_driver"], [])
    assert not lifetimes.exited("direct_driver", 1)
    rest = lifetimes.next_to_end()
    assert {"rviz", "recorder", "adversary_full"} <= set(rest)
    for name in rest:
        assert not lifetimes.over
        lifetimes.exited(name, 0)
    assert lifetimes.over


def test_a_restart_that_is_due_after_the_end_is_dropped(lifetimes):
    lifetimes.add("gazebo", needed=True)
    assert lifetimes.exited("recorder", 1)
    lifetimes.exited("gazebo", -11)
    assert not lifetimes.restart("recorder")
