import pytest

from helpers import CONFIG
from psg_patrol.errors import PatrolError
from psg_patrol.live.launching.graph import patrol_graph, prepare_log
from psg_patrol.strategies import ALGORITHMS


@pytest.fixture
def graph(tmp_path):
    def graph(text=None, overrides=(), **arguments):
        if text:
            arguments["params_file"] = str(tmp_path / "params.yaml")
            (tmp_path / "params.yaml").write_text(text)
        return {s.name: s.parameters for s in patrol_graph(dict(overrides), **arguments)}

    return graph


def section(node, entries):
    return f"{node}:\n  ros__parameters: {{{entries}}}\n"


def test_with_no_arguments_it_is_the_simulated_example(graph):
    nodes = graph()
    assert list(nodes) == [
        "planner",
        "adversary_full",
        "adversary_local",
        "adversary_none",
        "gpn_server",
        "sim_robot",
    ]
    assert all(values["use_sim_time"] for values in nodes.values())
    assert (nodes["adversary_none"]["visibility"], nodes["sim_robot"]["listeners"]) == ("none", 3)


def test_another_robot_runs_in_real_time_unless_told_otherwise(graph):
    assert "sim_robot" not in graph(robot="none")
    assert graph(robot="none")["planner"]["use_sim_time"] is False
    assert graph(robot="none", use_sim_time="True")["planner"]["use_sim_time"] is True


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_each_algorithm_has_its_parameter_file(graph, algorithm):
    assert graph(params_file=str(CONFIG / f"{algorithm}.yaml"))["planner"]["algorithm"] == algorithm


def test_arguments_beat_a_nodes_section_which_beats_the_shared_one(graph):
    text = section("planner", "penalty: 5, memory: 2") + section("/**", "penalty: 1x, memory: 3")
    nodes = graph(text + section("amcl", "max_beams: [60]"), {"memory": "4"}, namespace="r1")
    assert (nodes["planner"]["penalty"], nodes["adversary_full"]["penalty"]) == (5.0, "1x")
    assert nodes["planner"]["memory"] == 4


def test_a_section_may_be_for_one_namespace(graph):
    text = section("/r1/planner", "algorithm: sg") + section("/r2/planner", "algorithm: bgt")
    assert graph(text, namespace="r2")["planner"]["algorithm"] == "bgt"


def test_another_algorithm_does_not_inherit_the_files_alpha(graph):
    text = section("planner", "algorithm: tsp_b, alpha: 0.5, backbone: bgt")
    assert graph(text, {"algorithm": "sg"})["planner"]["alpha"] == "auto"
    assert graph(text, {"algorithm": "tsp_b"})["planner"]["alpha"] == 0.5


def test_paths_in_the_file_are_relative_to_it(graph, tmp_path):
    (tmp_path / "s.csv").write_text("x,y\n0,0\n")
    nodes = graph(section("/**", "sites: s.csv, visit_log: v.csv"))
    assert nodes["sim_robot"]["sites"] == str(tmp_path / "s.csv")
    assert (nodes["recorder"]["visit_log"], nodes["sim_robot"]["listeners"]) == (
        str(tmp_path / "v.csv"),
        4,
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (section("planner", "alpah: 1"), "params.yaml: line 2: unknown parameter 'alpah' .did you"),
        (section("sim_robot", "alpha: 1"), "unknown parameter 'alpha'"),
        (section("planer", "alpha: 1"), "unknown node 'planer'"),
        (section("amcl", "alpha: 1"), "no section for our nodes"),
        (section("planner", "algorithm: best"), "line 2: unknown algorithm 'best'"),
        (
            section("planner", "algorithm: tsp_b, alpha: 7"),
            "alpha for tsp_b must be above 0 and at most 1",
        ),
        (section("/**", "penalty: .nan"), "line 2: penalty must be"),
        (section("/**", "sites: gone.yaml"), "gone.yaml: no such file"),
        (section("planner", "speed: 2"), "differ in speed"),
        ("algorithm: sg\n", "must stand under a node's name"),
    ],
)
def test_a_bad_parameter_file_is_refused(graph, text, message):
    with pytest.raises(PatrolError, match=message):
        graph(text)


def test_the_server_loads_torch_at_once_only_for_gpn_b_and_may_be_left_out(graph):
    assert graph()["gpn_server"]["preload"] is False
    assert graph(overrides={"algorithm": "gpn_b"})["gpn_server"]["preload"] is True
    assert "gpn_server" not in graph(gpn_server="false")


def test_the_nodes_that_can_wait_do_so_unless_the_run_is_counted():
    def cues_of(robot="sim", **overrides):
        specs = patrol_graph(overrides, robot=robot)
        return {s.name: cue for s in specs if (cue := s.environment.get("PSG_PATROL_CUE"))}

    watchers = ("adversary_full", "adversary_local", "adversary_none", "markers")
    assert cues_of("nav2", algorithm="gpn_b") == dict.fromkeys(watchers, "under_way")
    assert cues_of() == dict.fromkeys(watchers[:3], "under_way") | {"gpn_server": "tours_wanted"}
    assert cues_of(max_visits=5) == {"gpn_server": "tours_wanted"}


def test_only_a_simulated_robot_waits_for_the_server_or_in_a_counted_run(graph):
    for overrides in ({"algorithm": "gpn_b"}, {"max_visits": 10}):
        assert graph(overrides=overrides)["planner"]["start_wait"] > 0
        assert graph(overrides=overrides, robot="none")["planner"]["start_wait"] == 0
    assert graph()["planner"]["start_wait"] == 0


@pytest.mark.parametrize("written", ["[47.3, -8.5, 0.0]", "'47.3,-8.5'"])
def test_a_datum_may_be_a_list_as_in_robot_localizations_file(graph, written):
    assert graph(section("/**", f"datum: {written}"))["planner"]["datum"] == "47.3,-8.5,0.0"


def test_a_bad_namespace_is_refused(graph):
    with pytest.raises(PatrolError, match="not a ROS name"):
        graph(namespace="robot-1")


def test_a_real_robot_gets_its_driver_markers_and_a_log_of_its_own(graph, monkeypatch, tmp_path):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    nodes = graph(robot="nav2", namespace="r1")
    assert {"nav2_driver", "markers", "recorder"} <= set(nodes)
    logs = {nodes[name]["visit_log"] for name in ("planner", "recorder", "adversary_full")}
    assert logs == {str(tmp_path / "psg_patrol" / "r1" / "example_visits.csv")}


@pytest.mark.parametrize(("robot", "kept"), [("kinematic", "v.1.csv"), ("direct", "v.csv")])
def test_only_a_simulation_sets_the_old_log_aside(tmp_path, robot, kept):
    (tmp_path / "v.csv").write_text("old")
    prepare_log(patrol_graph({"visit_log": str(tmp_path / "v.csv")}, robot=robot))
    assert [path.name for path in tmp_path.iterdir()] == [kept]


def test_our_sections_may_stand_in_nav2s_own_parameter_file(graph):
    text = section("map_server", "yaml_filename: m.yaml") + section("planner", "algorithm: sg")
    assert graph(text)["planner"]["algorithm"] == "sg"


def test_the_sections_and_the_log_follow_a_pushed_namespace(graph, monkeypatch, tmp_path):
    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    text = section("/north/r1/planner", "memory: 2") + section("/r1/planner", "memory: 3")
    planner = graph(text, robot="nav2", namespace="r1", pushed_namespace="/north")["planner"]
    assert planner["memory"] == 2
    assert planner["visit_log"] == str(tmp_path / "psg_patrol/north/r1/example_visits.csv")
    assert graph(text, pushed_namespace="/r1")["planner"]["memory"] == 3


def test_a_parents_parameters_rank_between_the_file_and_the_arguments(graph, tmp_path):
    (tmp_path / "all.yaml").write_text(section("/**", "penalty: 7, wheels: [1, 2]"))
    given = [("use_sim_time", True), ("memory", 2), ("seed", 1), ("port", "usb")]
    given.append(str(tmp_path / "all.yaml"))
    text = section("planner", "memory: 5")
    planner = graph(text, {"seed": 9}, robot="none", parent_parameters=given)["planner"]
    assert [planner[name] for name in ("use_sim_time", "memory", "seed", "penalty")] == [
        True,
        2,
        9,
        7,
    ]
    with pytest.raises(PatrolError, match="parent launch file sets: memory must be"):
        graph(parent_parameters=[("memory", 0)])


def test_the_tracking_adversary_starts_when_asked_for_or_planned_against(graph):
    planned = {"visibility": "tracking"}
    for nodes in (graph(tracking_adversary="true"), graph(overrides=planned)):
        assert nodes["adversary_tracking"]["visibility"] == "tracking"
        assert (nodes["adversary_full"]["visibility"], nodes["sim_robot"]["listeners"]) == (
            "full",
            4,
        )
    assert "adversary_tracking" not in graph(overrides=planned, tracking_adversary="false")
