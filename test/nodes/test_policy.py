"""What the SROS 2 policy grants. DDS matches its names as a shell would."""

from fnmatch import fnmatchcase
from xml.etree import ElementTree

import pytest
import yaml

from helpers import CONFIG
from psg_patrol.live.driving.other_clients import OTHER_ACTIONS

POLICY = ElementTree.parse(CONFIG / "sros2_policy.xml")


def may(enclave, right, name):
    for profile in POLICY.findall(f".//enclave[@path='{enclave}']//profile"):
        for rule in profile.findall(f"*[@{right}='ALLOW']/*"):
            pattern = rule.text.replace("~", profile.get("node")).lstrip("/")
            if fnmatchcase(name, pattern):
                return True
    return False


@pytest.mark.parametrize("enclave", ["/operator", "/gpn_server"])
def test_no_other_enclave_can_read_the_seed(enclave):
    assert not may(enclave, "request", "planner/get_parameters")
    assert not may(enclave, "subscribe", "parameter_events")
    assert not may(enclave, "subscribe", "wake_ups")
    assert not may(enclave, "reply", "planner/set_parameters")


@pytest.mark.parametrize(
    "service",
    [
        "pause",
        "resume",
        "set_site_open",
        "set_lane_open",
        "alarm",
        "park",
        "release",
        "reload_sites",
        "set_parameters",
    ],
)
def test_the_operator_commands_the_planner(service):
    assert may("/operator", "request", f"planner/{service}")


@pytest.mark.parametrize("enclave", ["/operator", "/patrol"])
def test_rviz_gets_all_that_it_opens(enclave):
    view = yaml.safe_load((CONFIG / "patrol.rviz").read_text())["Visualization Manager"]
    shown = [display["Topic"]["Value"] for display in view["Displays"]]
    for topic in (*shown, "patrol_map_updates", "tf", "tf_static", "clock"):
        assert may(enclave, "subscribe", topic), topic
    for service in ("rviz/reset_time", "transform_listener_impl_5f/get_type_description"):
        assert may(enclave, "reply", service), service


@pytest.mark.parametrize("action", OTHER_ACTIONS)
def test_the_driver_may_watch_the_actions_that_it_yields_to(action):
    assert may("/patrol", "subscribe", f"{action}/_action/status")


def test_the_drivers_may_ask_where_gps_sites_lie():
    assert all(may("/patrol", "request", service) for service in ("fromLL", "toLL"))
