"""Rate and memory of the simulated graph on 30 sites, over DDS on this machine.

Usage: python benchmarks/ros_graph.py [VISITS]. The default is twice the adversaries' window.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from instances import paper_csv

from psg_patrol.report.text import table

STAGES = 8


def node_memory(parent: int) -> float:
    """The resident megabytes of all the nodes that ``parent`` started."""
    children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    pages = sum(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in children)
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20


def main(visits: int) -> None:
    """Watch the visit log grow, and sample the nodes' memory at each stage."""
    isolated = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_LOCALHOST_ONLY": "1"}
    env = os.environ | isolated | {"ROS_DOMAIN_ID": "19"}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sites.csv").write_text(paper_csv(30))
        log, output = Path(folder, "visits.csv"), Path(folder, "output.txt")
        line = f"psg-patrol sim --sites sites.csv --speedup 0 --visit-log {log.name}"
        with output.open("w") as stream:
            sim = subprocess.Popen(line.split(), cwd=folder, env=env, stdout=stream, stderr=stream)

        def wait_for(count: float) -> tuple[int, float]:
            while sim.poll() is None:
                logged = log.read_bytes().count(b"\n") - 1 if log.exists() else 0
                if logged >= count:
                    return logged, time.monotonic()
                time.sleep(0.5)
            sys.exit(output.read_text())

        try:
            rows, (before, began) = [], wait_for(1)
            for stage in range(1, STAGES + 1):
                logged, now = wait_for(max(before + 1, visits * stage / STAGES))
                rate = (logged - before) / (now - began)
                rows.append([logged, f"{rate:.0f}", f"{node_memory(sim.pid):.0f}"])
                before, began = logged, now
        finally:
            sim.terminate()
            sim.wait()
        print(table(["visits", "visits a second", "MB in all nodes"], rows))
        print(
            f"status {sim.returncode}, {output.read_text().count('never arrived')} losses reported"
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200_000)
