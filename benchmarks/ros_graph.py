"""A soak of the simulated graph on 30 sites, over DDS on this machine: rate, memory and losses.

Usage: python benchmarks/ros_graph.py [VISITS [KILLS]]. The default is twice the adversaries'
window, with 20 kills of a random node at random times. The robot itself is never killed.
"""

import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from instances import paper_csv

from psg_patrol.report.text import table

STAGES = 8


def nodes_of(parent: int) -> dict[str, int]:
    """The process of each node that ``parent`` started."""
    children = Path(f"/proc/{parent}/task/{parent}/children").read_text().split()
    commands = {int(pid): Path(f"/proc/{pid}/cmdline").read_text() for pid in children}
    return {c.split("__node:=")[1].split("\0")[0]: p for p, c in commands.items() if "__node" in c}


def megabytes(pid: int) -> float:
    """A process's resident memory."""
    return (
        int(Path(f"/proc/{pid}/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
    )


def soak(sim: subprocess.Popen, log: Path, visits: int, kills: int) -> list[list[object]]:
    """Watch the log grow; kill nodes on the way, and sample the memory at each stage."""

    def wait_for(count: float) -> tuple[int, float]:
        while sim.poll() is None:
            logged = log.read_bytes().count(b"\n") - 1 if log.exists() else 0
            if logged >= count:
                return logged, time.monotonic()
            time.sleep(0.5)
        sys.exit("the simulation ended early")

    rng, rows, (before, began) = random.Random(0), [], wait_for(1)
    # A node that has only just started would understate the memory, so no kill ends a stage.
    moments = sorted(rng.randrange(STAGES) + rng.uniform(0.05, 0.75) for _ in range(kills))
    for stage in range(1, STAGES + 1):
        killed = []
        while moments and moments[0] < stage:
            wait_for(visits * moments.pop(0) / STAGES)
            nodes = nodes_of(sim.pid)
            killed.append(rng.choice(sorted(set(nodes) - {"sim_robot"})))
            os.kill(nodes[killed[-1]], signal.SIGKILL)
        logged, now = wait_for(max(before + 1, visits * stage / STAGES))
        memory = {name: megabytes(pid) for name, pid in nodes_of(sim.pid).items()}
        figures = (logged - before) / (now - began), sum(memory.values()), memory["sim_robot"]
        rows.append([logged, *map(round, figures), " ".join(killed)])
        before, began = logged, now
    return rows


def main(visits: int = 200_000, kills: int = 20) -> None:
    """Run the soak, and check the log's numbering against the robot's own count."""
    isolated = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_LOCALHOST_ONLY": "1"}
    env = os.environ | isolated | {"ROS_DOMAIN_ID": "19"}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sites.csv").write_text(paper_csv(30))
        log, output = Path(folder, "visits.csv"), Path(folder, "output.txt")
        line = f"psg-patrol sim --sites sites.csv --speedup 0 --visit-log {log.name}"
        with output.open("w") as stream:
            sim = subprocess.Popen(line.split(), cwd=folder, env=env, stdout=stream, stderr=stream)
        try:
            rows = soak(sim, log, visits, kills)
        finally:
            sim.terminate()
            sim.wait()
        print(table(["visits", "a second", "MB in all nodes", "in the robot", "killed"], rows))
        made = int(output.read_text().split("[sim_robot] made ")[1].split()[0])
        numbers = [int(row.rpartition(",")[2]) for row in log.read_text().splitlines()[1:]]
        lost, twice = made - len(set(numbers)), len(numbers) - len(set(numbers))
        print(f"status {sim.returncode}; of {made} visits, {lost} lost and {twice} logged twice")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
