"""Tour quality and time on TSPLIB, beside fast-tsp if that is installed.

Usage: python benchmarks/tours.py FOLDER, where FOLDER holds EUC_2D files NAME.tsp, and optima.csv
with the columns name and optimal_length.
"""

import csv
import importlib.util
import sys
import time
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from psg_patrol.floor.tours import shortest_tour, tour_length
from psg_patrol.report.text import table


def main(folder: Path) -> None:
    """Print each solver's excess over the optimum, and its time."""
    solvers = {"ours": shortest_tour}
    if importlib.util.find_spec("fast_tsp"):
        import fast_tsp

        solvers["fast-tsp"] = lambda cost: fast_tsp.find_tour(cost.tolist(), 1.0)
    began = time.perf_counter()
    shortest_tour(np.ones((9, 9), dtype=int))
    print(f"loading or compiling the search: {time.perf_counter() - began:.1f} s")
    rows = []
    for entry in csv.DictReader((folder / "optima.csv").read_text().splitlines()):
        lines = map(str.split, (folder / f"{entry['name']}.tsp").read_text().splitlines())
        points = np.array([words[1:] for words in lines if words and words[0].isdigit()], float)
        cost = (cdist(points, points) + 0.5).astype(int)
        rows.append([entry["name"]])
        for solve in solvers.values():
            began = time.perf_counter()
            excess = tour_length(cost, solve(cost)) / int(entry["optimal_length"]) - 1
            rows[-1].append(f"{excess:.2%} in {time.perf_counter() - began:.2f} s")
    print(table(["instance", *solvers], rows))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
