"""A team under the real ``ros2 launch``."""

PATROL = "psg_patrol", "patrol.launch.py", "sites:=small", "algorithm:=tour", "gpn_server:=false"


def test_a_counted_run_of_a_team_ends_with_its_scores(launch, ros, tmp_path):
    run = launch(*PATROL, "robots:=2", "namespace:=site", "max_visits:=200", "visit_log:=v.csv")
    assert (ros.status(run), run.output.count("final score: 200 visits")) == (0, 4)
    robots = {row.split(",")[-1] for row in (tmp_path / "v.csv").read_text().split()}
    assert robots == {"robot", "robot1", "robot2"}


def test_a_member_starts_alone_and_takes_all_sites(launch, ros):
    run = launch(*PATROL, "robots:=a,b", "member:=b", "robot:=none")
    ros.until(lambda: "no heartbeat from a" in run.output and run.output.count("holding") >= 2)
    found = ros.node.get_node_names_and_namespaces()
    assert {space for name, space in found if name in ("planner", "adversary_full")} == {"/b"}
