"""A batch of 64 tours on 30 sites, beside one at a time. Usage: gpn_speed.py [DEVICE]."""

import sys
import timeit

import numpy as np

from psg_patrol.gpn.instances import open_ground
from psg_patrol.gpn.sampler import Sampler, TourRequest
from psg_patrol.report.text import table


def main(device: str) -> None:
    """Print medians of 40 calls. Each includes the copies to and from the device."""
    sampler, rng = Sampler(device=device), np.random.default_rng(0)
    costs = open_ground(rng, 64, 30)
    cases = {
        "one tour": [TourRequest(costs[0], 3, 1)],
        "64 tours, one request": [TourRequest(costs[0], 3, 64)],
        "64 requests, each its own sites": [TourRequest(matrix, 3, 1) for matrix in costs],
    }
    rows, single = [], 0.0
    for name, requests in cases.items():
        times = timeit.repeat(
            lambda batch=requests: sampler.sample(batch, rng), number=1, repeat=40
        )
        seconds, tours = np.median(times), sum(request.count for request in requests)
        single = single or seconds
        rows.append([name, f"{1000 * seconds:.1f}", f"{single * tours / seconds:.1f}"])
    print(table([f"on {sampler.device}", "ms", "times less for each tour"], rows))


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "auto")
