"""Time to write a shift report of 100,000 visits to 200 sites, its size, and time to open it."""

import os
import statistics
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from instances import paper_csv
from processes import measure

from psg_patrol.floor.floor_plan import FREE
from psg_patrol.formats import load_game
from psg_patrol.report.text import table
from psg_patrol.shipped import config_folder

sys.path.append(str(Path(__file__).resolve().parents[1] / "test"))
from browsing import chromium, opened

SITES, VISITS = 200, 100_000
ON_THE_MAP = f"--map {config_folder() / 'maps' / 'office.yaml'} --speed 0.5"
CASES = {
    "no map, tsp_b": ("plane.csv", "tsp_b --alpha 0.8 --backbone tour"),
    "no map, max_entropy": ("plane.csv", "max_entropy"),
    "office map, max_entropy": (f"office.csv {ON_THE_MAP}", "max_entropy"),
}
DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"


def office_csv() -> str:
    """Sites at random on the office's open floor."""
    from scipy.ndimage import distance_transform_edt

    floor = load_game("office").layout.floor
    roomy = np.argwhere(distance_transform_edt(floor.cells == FREE) * floor.resolution > 0.4)
    spots = floor.to_metres(np.random.default_rng(0).choice(roomy, SITES, replace=False))
    return "name,x,y\n" + "".join(f"site{k},{x},{y}\n" for k, (x, y) in enumerate(spots))


def cpu_seconds(command: str, folder: str) -> str:
    """What a whole ``psg-patrol`` process takes. It uses one core."""
    before = os.times()
    measure(["psg-patrol", *command.split()], folder)
    after = os.times()
    user, system = (after[k] - before[k] for k in (2, 3))
    return f"{user + system:.1f}"


def seconds_to_open(page: Path) -> float:
    """From a new tab until the replay is drawn; the median of three."""
    times = []
    with chromium() as browser:
        for _ in range(3):
            began = time.perf_counter()
            with opened(browser, page) as shown:
                shown.evaluate(DRAWN)
                assert shown.locator(".map .site").count() == SITES
                times.append(time.perf_counter() - began)
    return statistics.median(times)


def main() -> None:
    """max_entropy takes nearly every leg, and so needs the most routes. score is the baseline."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "plane.csv").write_text(paper_csv(SITES))
        Path(folder, "office.csv").write_text(office_csv())
        page = Path(folder, "shift.html")
        for name, (sites, algorithm) in CASES.items():
            plan = f"plan {sites} --algorithm {algorithm} --visits {VISITS} --seed 0 -o trace.csv"
            cpu_seconds(plan, folder)
            writing, scoring = (
                cpu_seconds(f"{command} {sites} trace.csv", folder)
                for command in ("report", "score")
            )
            size = f"{page.stat().st_size / 1e6:.2f}"
            rows.append([name, writing, size, f"{seconds_to_open(page):.2f}", scoring])
    header = ["log", "write (CPU s)", "page (MB)", "open (s)", "baseline: score (CPU s)"]
    print(table(header, [*rows, ["target", 30, 5, 3, ""]]))


if __name__ == "__main__":
    main()
