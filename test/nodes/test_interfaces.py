"""The manual's table of topics and the SROS 2 policy, against the running nodes."""

import importlib.util
import re
from xml.etree import ElementTree

from helpers import CONFIG, ROOT
from psg_patrol.options.nodes import NODE_OPTIONS

EVERY_NODES = {"rosout", "parameter_events"}
ABSENT = set() if importlib.util.find_spec("tf2_ros") else {"tf", "tf_static"}


def test_the_manual_and_the_policy_name_exactly_the_topics_in_use(ros):
    from nav_server import TYPE

    for name in NODE_OPTIONS:
        ros.start(
            name,
            sites="office",
            algorithm="tour",
            visit_log="v.csv",
            action_type=TYPE,
            preload=False,
        )

    def in_use(node):
        queries = (
            ros.node.get_subscriber_names_and_types_by_node,
            ros.node.get_publisher_names_and_types_by_node,
        )
        found = ({name[1:] for name, _ in query(node, "/")} for query in queries)
        return [{name for name in names if "_action" not in name} - EVERY_NODES for names in found]

    manual = (
        (ROOT / "docs" / "nodes.md").read_text(encoding="utf-8").split("## Nodes and topics")[1]
    )
    policy = ElementTree.parse(CONFIG / "sros2_policy.xml")
    ros.until(lambda: set(NODE_OPTIONS) <= set(ros.node.get_node_names()))
    for node in NODE_OPTIONS:
        row = next(line for line in manual.splitlines() if line.startswith(f"| `{node}`"))
        listed = [set(re.findall(r"`/?(\w+)`", cell)) for cell in row.split("|")[2:4]]
        expected = [names - ABSENT for names in listed]
        ros.until(lambda node=node, expected=expected: in_use(node) == expected)
        if not node.endswith("_robot"):
            (profile,) = (p for p in policy.iter("profile") if p.get("node").startswith(node))
            for names, right in zip(listed, ("subscribe", "publish"), strict=True):
                allowed = {
                    topic.text for topic in profile.findall(f"topics[@{right}='ALLOW']/topic")
                }
                relative = {name for name in allowed if name[0] != "/" and "_action" not in name}
                assert relative == names, node
