"""A planner, a Nav2 driver and a navigation server of our own, with what they publish."""

import json
import sys
from pathlib import Path

PLACES = {"a": [0.0, 0.0], "b": [10.0, 0.0], "c": [10.0, 10.0], "d": [0.0, 10.0]}
SITES = "name,x,y\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in PLACES.items())


class Night:
    def __init__(self, ros, folder, namespace=""):
        self.ros, self.folder, self.namespace = ros, folder, "/" + namespace
        (folder / "s.csv").write_text(SITES)
        self._faults, self.servers = folder / f"faults_{namespace}.json", []
        prefix = self.namespace.rstrip("/") + "/"
        wanted = ("VISITS", "WAYPOINT", "WAYPOINT_RESULT", "DIAGNOSTICS")
        self.told = ros.collect(ros.topics.EVENTS, prefix)
        self.arrivals = ros.collect(ros.topics.ARRIVALS, prefix)
        self._waypoints_out, self._sent = None, 0
        self.visits, self.waypoints, self.results, self._reports = (
            ros.collect(getattr(ros.topics, name), prefix) for name in wanted
        )

    def faults(self, **faults):
        self._faults.with_suffix(".new").write_text(json.dumps(faults))
        self._faults.with_suffix(".new").replace(self._faults)

    def server(self, **faults):
        self.faults(**faults)
        script = Path(__file__).with_name("nav_server.py")
        names = "--ros-args", "-r", f"__ns:={self.namespace}"
        self.servers.append(self.ros.spawn(sys.executable, script, self._faults, *names))
        return self.servers[-1]

    def node(self, executable, **parameters):
        return self.ros.start(executable, self.namespace, **{"sites": "s.csv", **parameters})

    def driver(self, **parameters):
        from nav_server import TYPE

        return self.node("nav2_driver", **{"action_type": TYPE, "max_speed": 1e9, **parameters})

    def planner(self, **parameters):
        return self.node("planner", **{"algorithm": "tour", "retry_after": 2, **parameters})

    def send(self, site, strategy=""):
        """Send a waypoint in the planner's place."""
        self._waypoints_out = self._waypoints_out or self.ros.topics.WAYPOINT.publisher(
            self.ros.node
        )
        self._sent += 1
        self._waypoints_out.publish(
            self.ros.msg.Waypoint(id=self._sent, site=site, strategy=strategy)
        )
        return self._sent

    def result_of(self, waypoint):
        self.ros.until(lambda: any(result.id == waypoint for result in self.results))
        return next(result for result in self.results if result.id == waypoint)

    def reach(self, site):
        result = self.result_of(self.send(site))
        assert (result.status, result.reason) == (result.REACHED, "")

    def has_told(self, *kinds):
        """Wait until so many events have come, and check that they are of these kinds."""
        self.ros.until(lambda: len(self.told) >= len(kinds))
        assert [event.kind for event in self.told] == list(kinds), self.told

    def is_in_state(self, words):
        self._reports.clear()
        self.ros.until(
            lambda: any(v.value == words for r in self._reports for s in r.status for v in s.values)
        )

    def events(self, *kinds):
        lines = (line for server in self.servers for line in server.output.split("\n")[:-1])
        return [
            e for line in lines if line[:1] == "{" and (e := json.loads(line))["event"] in kinds
        ]

    @property
    def route(self):
        return "".join(visit.site for visit in self.visits)

    @property
    def misses(self):
        return [result for result in self.results if result.status == result.FAILED]

    def more_visits(self, count):
        total = len(self.visits) + count
        self.ros.until(lambda: len(self.visits) >= total)

    def catch_up(self):
        """Hear all visits up to now. On a busy machine, many may be queued."""
        now = self.ros.node.get_clock().now().nanoseconds / 1e9
        self.ros.until(lambda: self.ros.messages.from_stamp(self.visits[-1].stamp) > now)

    def more_events(self, kind, count=1):
        total = len(self.events(kind)) + count
        self.ros.until(lambda: len(self.events(kind)) >= total)

    def sent_to(self, site):
        self.ros.until(lambda: any(event["goal"] == PLACES[site] for event in self.events("goal")))

    def warned(self, words):
        self._reports.clear()
        self.ros.until(
            lambda: any(
                s.level == s.WARN and words in s.message for r in self._reports for s in r.status
            )
        )

    def trigger(self, name):
        from std_srvs.srv import Trigger

        assert self.ros.call(Trigger, f"/planner/{name}", Trigger.Request()).success

    def set_open(self, site, is_open):
        from psg_patrol.srv import SetSiteOpen

        request = SetSiteOpen.Request(site=site, open=is_open)
        return self.ros.call(SetSiteOpen, "/planner/set_site_open", request)
