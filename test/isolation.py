"""Keeps a test's DDS traffic on this machine, in a domain that no other running test has."""

import os
import random
import socket

_claims = []


def isolate():
    for name in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER", "ROS_LOCALHOST_ONLY"):
        os.environ.pop(name, None)
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ["ROS_DOMAIN_ID"] = str(_claim_a_domain())


def _claim_a_domain():
    """A socket's name is the claim. It lasts until the next but one, or the process's end."""
    for domain in random.SystemRandom().sample(range(20, 100), 80):
        claim = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM)
        try:
            claim.bind(f"\0psg_patrol_test_domain_{domain}")
        except OSError:
            claim.close()
            continue
        _claims.append(claim)
        if len(_claims) > 2:
            _claims.pop(0).close()
        return domain
    raise RuntimeError("all DDS domains are taken by other tests")
