"""Reading 200 and 2,000 waypoints and writing them as our sites file, travel times aside."""

import json
import random
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from pathlib import Path

import yaml

from psg_patrol.formats.sites.dispatch import read_sites_file
from psg_patrol.formats.sites.graphs.graphml import format_graphml
from psg_patrol.formats.sites.hints import Hints, Notes
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.report.text import table

SIZES = (200, 2000)
MARK = "<Placemark><name>{}</name><Point><coordinates>{},{}</coordinates></Point></Placemark>"


def files(count: int) -> dict[str, str]:
    """The same places in each kind of file. Our own is the baseline."""
    rng = random.Random(0)
    sites = [Site(f"w{k}", rng.random() * 99, rng.random() * 99, yaw=0.5) for k in range(count)]
    turn = {"x": 0, "y": 0, "z": 0.6, "w": 0.8}
    poses = {s.name: {"position": {"x": s.x, "y": s.y}, "orientation": dict(turn)} for s in sites}
    level = {
        "vertices": [[s.x, s.y, {"name": s.name}] for s in sites],
        "lanes": [[k, (k + 1) % count, {}] for k in range(count)],
    }
    ring = [Edge(sites[k - 1].name, sites[k].name) for k in range(count)]
    marks = (MARK.format(s.name, 8 + s.x / 1e5, 47 + s.y / 1e5) for s in sites)
    return {
        "baseline_sites.yaml": format_sites_yaml(Layout(sites)),
        "poses.yaml": yaml.safe_dump({"goals": list(poses.values())}),
        "names.json": json.dumps(poses),
        "columns.yaml": yaml.safe_dump({"x": [s.x for s in sites], "y": [s.y for s in sites]}),
        "header.csv": "name,x,y,yaw\n" + "".join(f"{s.name},{s.x},{s.y},0.5\n" for s in sites),
        "bare.csv": "".join(f"{s.x},{s.y},0,0,0,0.6,0.8\n" for s in sites),
        "rmf.yaml": yaml.safe_dump({"levels": {"L1": level}}),
        "points.kml": f"<kml>{''.join(marks)}</kml>",
        "ring.graphml": format_graphml(Layout(sites, ring)),
    }


def measure(work: Callable[[], object]) -> tuple[float, float]:
    """The least CPU milliseconds of three runs, and the peak of the megabytes allocated."""
    times = []
    for _ in range(3):
        began = time.process_time()
        work()
        times.append(1000 * (time.process_time() - began))
    tracemalloc.start()
    work()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return min(times), peak / 1e6


def importing(path: Path) -> Callable[[], object]:
    """What ``psg-patrol import`` does, but for the travel times."""
    return lambda: format_sites_yaml(read_sites_file(path, Hints(), None, Notes()).layout)


def main() -> None:
    """Print each file's cost at both sizes, and the ratio."""
    costs: dict[str, list[tuple[float, float]]] = {}
    with tempfile.TemporaryDirectory() as folder:
        for size in SIZES:
            for name, text in files(size).items():
                Path(folder, name).write_text(text)
                costs.setdefault(name, []).append(measure(importing(Path(folder, name))))
    rows = []
    for name, (few, many) in costs.items():
        cells = [f"{ms:.0f} ms, {mb:.2f} MB" for ms, mb in (few, many)]
        rows.append([name, *cells, f"{many[0] / few[0]:.1f}", f"{many[1] / few[1]:.1f}"])
    print(table(["file", *map(str, SIZES), "time ratio", "memory ratio"], rows))


if __name__ == "__main__":
    main()
