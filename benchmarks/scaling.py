"""Seconds and peak megabytes of whole commands, on 30, 300 and 2,000 sites."""

import math
import tempfile
from pathlib import Path

from instances import paper_csv
from processes import measure

from psg_patrol.report.text import table

SIZES = (30, 300, 2000)
PLAN = "plan s.csv --visits 100000 -o t.csv --algorithm"
COMMANDS = {
    "baseline: start only": "--help",
    "read": "import s.csv",
    "read a grid": "import grid.csv",
    "sg": f"{PLAN} sg --alpha 40 --visits 2000",
    "bwalk": f"{PLAN} bwalk --alpha 1.1 --backbone tour",
    "tsp_b, tuned": f"{PLAN} tsp_b",
    "tsp_b": f"{PLAN} tsp_b --alpha 0.8 --backbone tour",
    "score": "score s.csv t.csv --json --penalty 1x",
}


def main() -> None:
    """On a grid, many straight lines run through other sites, and so need routes."""
    columns = []
    for size in SIZES:
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "s.csv").write_text(paper_csv(size))
            places = (divmod(k, math.isqrt(size)) for k in range(size))
            Path(folder, "grid.csv").write_text(
                "x,y\n" + "".join(f"{x}e1,{y}e1\n" for x, y in places)
            )
            results = (measure(["psg-patrol", *line.split()], folder) for line in COMMANDS.values())
            columns.append([f"{seconds} s, {megabytes} MB" for seconds, megabytes in results])
    print(table(["", *map(str, SIZES)], zip(COMMANDS, *columns, strict=True)))


if __name__ == "__main__":
    main()
