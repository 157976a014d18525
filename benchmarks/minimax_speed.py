"""Time, memory and payoff of the whole ``psg-patrol optimize`` process, beside a baseline.

The baseline is another release's ``psg-patrol`` if one is named, and else tuning ``tsp_b``.
Figures are means over instances of the paper's set-up. Payoffs are in loop payoffs.
"""

import argparse
import json
import os
import subprocess
import tempfile
from pathlib import Path
from typing import IO

import numpy as np
from instances import FRESH_SEEDS, paper_csv
from processes import measure

from psg_patrol.report.text import table


def cost_of(command: list[str], folder: str, output: IO[str] | None = None) -> list[float]:
    """Seconds, megabytes, and CPU seconds."""
    before = os.times()
    seconds, megabytes = measure(command, folder, output)
    after = os.times()
    cpu = after.children_user + after.children_system - before.children_user
    return [float(seconds), float(megabytes), cpu - before.children_system]


def optimized(program: str, flags: list[str], folder: str) -> list[float]:
    """The cost, and the payoff that is guaranteed."""
    output = Path(folder, "figures.json")
    with output.open("w") as stream:
        cost = cost_of([program, "optimize", "sites.csv", *flags, "--json"], folder, stream)
    figures = json.loads(output.read_text())
    return [*cost, figures["high"] / figures["loop_payoff"]]


def tsp_b(flags: list[str], folder: str) -> list[float]:
    """The same for tuned ``tsp_b``, whose payoff comes from a trace."""
    plan = "psg-patrol plan sites.csv --algorithm tsp_b --visits 300000 -o trace.csv"
    cost = cost_of([*plan.split(), *flags], folder)
    score = "psg-patrol score sites.csv trace.csv --visibility full --json"
    done = subprocess.run([*score.split(), *flags], cwd=folder, capture_output=True, check=True)
    figures = json.loads(done.stdout)["full"]
    return [*cost, figures["payoff"] / figures["loop_payoff"]]


def main() -> None:
    """A quarter of the loop payoff is the slowest single penalty: the search never ends early."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", type=int)
    parser.add_argument("--instances", type=int, default=len(FRESH_SEEDS))
    parser.add_argument("--penalty", default="0.25x")
    parser.add_argument("--baseline", help="the path of another release's psg-patrol")
    asked, runs = parser.parse_args(), []
    flags = ["--penalty", asked.penalty]
    with tempfile.TemporaryDirectory() as folder:
        for seed in FRESH_SEEDS[: asked.instances]:
            Path(folder, "sites.csv").write_text(paper_csv(asked.sites, seed))
            ours = optimized("psg-patrol", flags, folder)
            if asked.baseline:
                runs.append([ours, optimized(asked.baseline, flags, folder)])
            else:
                runs.append([ours, tsp_b(flags, folder)])
    means = zip(("minimax", "baseline"), np.mean(runs, axis=0), strict=True)
    rows = [[name, *(f"{figure:.4g}" for figure in figures)] for name, figures in means]
    print(table(["", "seconds", "peak MB", "CPU seconds", "payoff"], rows))


if __name__ == "__main__":
    main()
