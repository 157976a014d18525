"""A week on the office with a battery, over DDS on this machine, with nodes killed at random.

Usage: python benchmarks/night_shift.py [DAYS [KILLS]]. The default is 7 days and 30 kills. Every
second kill is the planner's. The robot itself is never killed. The status is 1 if the battery was
flat, the patrol stalled, or a visit was lost.
"""

import csv
import os
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter
from pathlib import Path

import numpy as np
from ros_graph import nodes_of

from psg_patrol.formats import load_game
from psg_patrol.report.text import table
from psg_patrol.shipped import config_folder

DAY = 86_400
RUNS, CHARGES, DOCKING = 7200, 3600, 30
SHIFT = f"""
docks:
  - {{name: charger, x: -6.0, y: 0.0}}
battery: {{runs: {RUNS}, charges: {CHARGES}, docking: {DOCKING}}}
"""
STALL = 60
"""Real seconds without a visit in the log."""


class Run:
    """Follows the log of a running simulation."""

    def __init__(self, sim: subprocess.Popen, log: Path) -> None:
        self.sim, self.log = sim, log
        self.seconds, self.longest_wait = 0.0, 0.0

    def wait_until(self, seconds: float) -> None:
        """Return when a visit at or after that simulated time has been logged."""
        changed = time.monotonic()
        while self.seconds < seconds:
            time.sleep(0.05)
            rows = self.log.read_bytes()[-500:].split(b"\n")[1:-1] if self.log.exists() else []
            latest, waited = (
                float(rows[-1].split(b",")[0]) if rows else 0,
                time.monotonic() - changed,
            )
            if self.sim.poll() is not None or (self.seconds and waited > STALL):
                sys.exit(f"the patrol stalled after {self.seconds / 3600:.1f} simulated hours")
            if latest > self.seconds:
                self.longest_wait = max(self.longest_wait, waited if self.seconds else 0)
                self.seconds, changed = latest, time.monotonic()

    def kill_nodes(self, days: float, kills: int) -> Counter[str]:
        """Kill so many at random times, and wait for the end."""
        rng, killed = random.Random(0), Counter[str]()
        for kill, moment in enumerate(sorted(rng.uniform(0, 0.97) for _ in range(kills))):
            self.wait_until(max(moment * days * DAY, self.seconds + 1))
            while "planner" not in (nodes := nodes_of(self.sim.pid)):
                time.sleep(0.05)
            others = sorted(set(nodes) - {"sim_robot", "planner"})
            name = rng.choice(others) if kill % 2 else "planner"
            os.kill(nodes[name], signal.SIGKILL)
            killed[name] += 1
        self.wait_until(days * DAY)
        return killed


def figures(sites: Path, log: Path, output: str) -> tuple[list[list[object]], bool]:
    """What the log and the robot say, and whether that is as it should be."""
    game = load_game(sites)
    with log.open() as stream:
        rows = list(csv.DictReader(stream))
    times = np.array([float(row["time"]) for row in rows])
    places = np.array([game.index(row["site"]) for row in rows])
    delays = np.diff(times) - game.to_seconds(game.travel.slots[places[:-1], places[1:]])
    from_dock = np.isin(places[:-1], game.docks)
    on_floor = ~from_dock & ~np.isin(places[1:], game.docks)
    made = int(output.split("[sim_robot] made ")[1].split()[0])
    lowest = float(output.split("the lowest charge was ")[1].split("%")[0])
    numbers = {row["sequence"] for row in rows}
    lost, twice = made - len(numbers), len(rows) - len(numbers)
    found = [
        ["simulated days", f"{times[-1] / DAY:.2f}"],
        ["visits, and those of them to the dock", f"{made}, {from_dock.sum()}"],
        ["lost, and logged twice", f"{lost}, {twice}"],
        ["lowest charge", f"{lowest}%"],
        ["longest stop at the dock (s)", f"{delays[from_dock].max():.0f}"],
        ["longest delay between two sites (s)", f"{delays[on_floor].max():.0f}"],
    ]
    return found, lowest > 0 and not (lost or twice) and delays.max() <= CHARGES + DOCKING


def main(days: float = 7, kills: float = 30) -> None:
    """Run it, and print the figures."""
    isolated = {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST", "ROS_LOCALHOST_ONLY": "1"}
    env = os.environ | isolated | {"ROS_DOMAIN_ID": "20"}
    office = (config_folder() / "sites" / "office.yaml").read_text()
    with tempfile.TemporaryDirectory() as folder:
        sites, log, output = (Path(folder, name) for name in ("s.yaml", "v.csv", "output.txt"))
        sites.write_text(office.replace("../maps", str(config_folder() / "maps")) + SHIFT)
        line = f"psg-patrol sim --sites {sites.name} --speedup 0 --visit-log {log.name}"
        with output.open("w") as stream:
            sim = subprocess.Popen(line.split(), cwd=folder, env=env, stdout=stream, stderr=stream)
        run = Run(sim, log)
        try:
            killed = run.kill_nodes(days, int(kills))
        finally:
            sim.terminate()
            sim.wait()
            if run.seconds < days * DAY:
                print(output.read_text()[-3000:])
        rows, is_good = figures(sites, log, output.read_text())
    rows.append(["longest wait for the log (real s)", f"{run.longest_wait:.1f}"])
    print(table(["figure", "value"], rows))
    print("killed:", ", ".join(f"{name} {count}" for name, count in killed.most_common()))
    sys.exit(sim.returncode or not is_good)


if __name__ == "__main__":
    main(*map(float, sys.argv[1:]))
