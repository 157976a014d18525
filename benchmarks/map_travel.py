"""Travel times among 50 random sites on a map, beside SciPy's Dijkstra on the 8-connected grid.

Usage: python benchmarks/map_travel.py MAP.yaml
"""

import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from processes import measure
from scipy import ndimage, sparse

from psg_patrol.formats import load_game
from psg_patrol.formats.maps.occupancy_map import read_floor_plan

SITES, RADIUS, BASELINE_SOURCES = 50, 0.25, 5


def grid_graph(free: np.ndarray) -> sparse.csr_matrix:
    """Each free cell, joined to its free neighbours."""
    index, parts = np.arange(free.size).reshape(free.shape), []
    for step in ((0, 1), (1, 0), (1, 1), (1, -1)):  # the map's edge is never free
        both = free & np.roll(free, step, (0, 1))
        ends = index[both], np.roll(index, step, (0, 1))[both]
        parts.append(
            sparse.csr_matrix((np.full(both.sum(), np.hypot(*step)), ends), (free.size,) * 2)
        )
    return sum(parts)


def main(path: Path) -> None:
    """Time the whole ``inspect`` process, and compare its lengths with the baseline's."""
    floor = read_floor_plan(path)
    free = floor.clearance >= RADIUS
    regions = ndimage.label(free)[0]
    cells = np.argwhere(regions == np.bincount(regions[free]).argmax())
    cells = np.random.default_rng(0).permutation(cells)[:SITES]
    with tempfile.TemporaryDirectory() as folder:
        sites = Path(folder, "sites.csv")
        np.savetxt(sites, floor.to_metres(cells), delimiter=",", header="x,y", comments="")
        command = ["psg-patrol", "inspect", str(sites), "--map", str(path), "--json"]
        print("ours: {} s, {} MB".format(*measure(command, folder)))
        ours = load_game(sites, map=path).travel.seconds[:BASELINE_SOURCES]
    graph, nodes = grid_graph(free), np.ravel_multi_index(cells.T, free.shape)
    began = time.perf_counter()
    found = sparse.csgraph.dijkstra(graph, directed=False, indices=nodes[:BASELINE_SOURCES])
    seconds = (time.perf_counter() - began) * SITES / BASELINE_SOURCES
    ratios = found[:, nodes][ours > 0] * floor.resolution / ours[ours > 0]
    print(f"baseline: {seconds:.1f} s, scaled up from {BASELINE_SOURCES} sources")
    print(f"its ways are {ratios.min():.3f} to {ratios.max():.3f} times as long as ours")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
