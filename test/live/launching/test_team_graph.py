import pytest

from psg_patrol.errors import PatrolError
from psg_patrol.live.launching.graph import patrol_graph
from psg_patrol.live.launching.lifetimes import Lifetimes

WATCHERS = [f"adversary_{sees}" for sees in ("full", "local", "none", "tracking")]


def graph(robots, **arguments):
    specs = patrol_graph({"robots": robots, "sites": "small"}, gpn_server="false", **arguments)
    return {f"{spec.namespace.rstrip('/')}/{spec.name}": spec for spec in specs}


def test_each_robot_has_its_own_planner_and_driver_and_all_share_the_rest():
    nodes = graph("a,b:0.4", robot="nav2", namespace="site")
    own = [f"{robot}/{node}" for robot in "ab" for node in ("planner", "nav2_driver")]
    assert list(nodes) == [f"/site/{name}" for name in (*own, *WATCHERS, "recorder", "markers")]
    assert [nodes[f"/site/{robot}/nav2_driver"].options.speed for robot in "ab"] == [None, 0.4]
    assert nodes["/site/b/planner"].options.speed is None
    assert nodes["/site/b/planner"].options.log == nodes["/site/recorder"].options.log


def test_a_member_alone_has_all_that_it_needs_in_its_own_namespace():
    nodes = graph("a,b", robot="nav2", member="b")
    names = ("planner", *WATCHERS, "recorder", "markers", "nav2_driver")
    assert list(nodes) == [f"/b/{name}" for name in names]
    assert nodes["/b/recorder"].options.names == ("a", "b")


def test_one_robot_is_no_team():
    def parameters(nodes):
        return {name: spec.parameters for name, spec in nodes.items()}

    assert parameters(graph("1")) == parameters(graph(""))
    assert graph("a:0.4")["/planner"].options.speed == 0.4


def test_all_drivers_end_first_and_a_crashed_planner_starts_again():
    lifetimes = Lifetimes(list(graph("a,b", robot="kinematic").values()))
    assert lifetimes.exited("b.planner", -9)
    assert not lifetimes.exited("kinematic_robot", 0)
    assert lifetimes.next_to_end() == ["a.direct_driver", "b.direct_driver"]


@pytest.mark.parametrize(
    ("robots", "arguments", "words"),
    [
        ("50", {}, "there are 50 robots for"),
        ("a,a", {}, "named 2 times"),
        ("a,b:0", {}, "can reach no site"),
        ("a,b", {"member": "c", "robot": "nav2"}, "member"),
        ("a,b", {"member": "a"}, "start together"),
        ("", {"member": "a"}, "give the whole team in robots"),
        ("a,b", {"namespace": "a"}, "member:=a"),
        ("a,b", {"pushed_namespace": "/x/b"}, "member:=b"),
    ],
)
def test_a_mistake_is_named_before_any_node_starts(robots, arguments, words):
    with pytest.raises(PatrolError, match=words):
        graph(robots, **arguments)


def test_a_robot_may_have_its_own_algorithm_but_not_its_own_division(tmp_path):
    path = tmp_path / "p.yaml"
    start = "/**:\n  ros__parameters: {penalty: 1}\n/b/planner:\n  ros__parameters: "
    path.write_text(start + "{algorithm: sg}")
    nodes = graph("a,b", params_file=str(path))
    assert [nodes[f"/{robot}/planner"].options.algorithm for robot in "ab"] == ["minimax", "sg"]
    path.write_text(start + "{penalty: 2}")
    with pytest.raises(PatrolError, match="'b' differs from its team in penalty"):
        graph("a,b", params_file=str(path))
