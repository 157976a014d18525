"""Keeps a test's DDS traffic on this machine, in a domain that no other running test has."""

import os
import random
import socket


def isolate():
    """Set this process's environment. The domain is ours until the result is closed or dropped."""
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    claim = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
    for domain in random.SystemRandom().sample(range(20, 100), 80):
        try:
            claim.bind(f"\0psg_patrol_test_domain_{domain}")
        except OSError:
            continue
        os.environ["ROS_DOMAIN_ID"] = str(domain)
        return claim
    raise RuntimeError("all DDS domains are taken by other tests")
