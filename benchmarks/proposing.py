"""Sites proposed for a map, beside the coarsest square grid of sites that sees as much.

What is seen is measured apart from the proposer: by walking the line from each site to each of
some thousand random cells of the floor. Only free cells let the view through.

Usage: python benchmarks/proposing.py MAP.yaml...
"""

import itertools
import sys
import tempfile
from pathlib import Path

import numpy as np
from processes import measure
from scipy import ndimage
from scipy.spatial import cKDTree

from psg_patrol.floor.floor_plan import FREE
from psg_patrol.formats import load_game

RANGE, RADIUS, SAMPLES = 6.0, 0.25, 3000


def share_seen(free: np.ndarray, eyes: np.ndarray, targets: np.ndarray, reach: float) -> float:
    """All lengths are in cells. A line is tested at every half cell."""
    unseen, along = targets, np.linspace(0, 1, round(2 * reach), dtype=np.float32)[:, None]
    for eye in eyes:
        near = np.flatnonzero(np.hypot(*(unseen - eye).T) <= reach)
        rows, columns = (eye[k] + 0.5 + along * (unseen[near, k] - eye[k]) for k in (0, 1))
        unseen = np.delete(unseen, near[free[rows.astype(int), columns.astype(int)].all(0)], 0)
    return 1 - len(unseen) / len(targets)


def grid(places: cKDTree, spacing: float, shift: tuple[float, float]) -> np.ndarray:
    """Each point moves to the nearest place for the robot, or is dropped if that is far."""
    axes = (
        np.arange(low + part * spacing, high, spacing)
        for low, high, part in zip(places.mins, places.maxes, shift, strict=True)
    )
    away, nearest = places.query(list(itertools.product(*axes)))
    return places.data[nearest[away <= spacing / 2]]


def main(path: Path) -> None:
    """Time the whole ``import`` process, and count the sites."""
    with tempfile.TemporaryDirectory() as folder:
        seconds, megabytes = measure(["psg-patrol", "import", str(path), "-o", "s.yaml"], folder)
        layout = load_game(Path(folder, "s.yaml")).layout
    floor = layout.floor
    free, reach, radius = floor.cells == FREE, RANGE / floor.resolution, RADIUS / floor.resolution
    eyes = floor.to_cells([(site.x, site.y) for site in layout.sites])
    regions = ndimage.label(ndimage.distance_transform_edt(np.pad(free, 1))[1:-1, 1:-1] > radius)[0]
    region = regions == regions[tuple(eyes[0])]
    swept = np.argwhere(free & (ndimage.distance_transform_edt(~region) <= radius))
    targets = np.random.default_rng(0).permutation(swept)[:SAMPLES]
    ours = share_seen(free, eyes, targets, reach)
    print(f"{path.name}: {len(eyes)} sites see {ours:.1%}, in {seconds} s and {megabytes} MB")
    places, shifts = cKDTree(np.argwhere(region)), list(itertools.product((0.25, 0.75), repeat=2))
    for spacing in 1.5 * reach * 0.95 ** np.arange(50):
        grids = [grid(places, spacing, shift) for shift in shifts]
        if counts := [len(g) for g in grids if share_seen(free, g, targets, reach) >= ours]:
            print(f"  a grid needs {min(counts)}, {spacing * floor.resolution:.1f} m apart")
            return
    print("  no grid sees as much")


if __name__ == "__main__":
    for name in sys.argv[1:]:
        main(Path(name).resolve())
