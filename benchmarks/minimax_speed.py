"""Time and memory of the whole ``psg-patrol optimize`` process, beside tuning ``tsp_b``.

Usage: python benchmarks/minimax_speed.py [SITES FLAGS...]. Without a file: 30 and 200 sites.
"""

import sys
import tempfile
from pathlib import Path

from instances import paper_csv
from processes import measure

from psg_patrol.report.text import table


def main(arguments: list[str]) -> None:
    """A quarter of the loop payoff is the slowest penalty: the search never ends early."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for size in (30, 200):
            Path(folder, f"{size}.csv").write_text(paper_csv(size))
        given = [[str(Path(arguments[0]).resolve()), *arguments[1:]]] if arguments else None
        for sites in given or [["30.csv"], ["200.csv"]]:
            row = [Path(sites[0]).name]
            for command in ("optimize", "plan --algorithm tsp_b --visits 1"):
                line = ["psg-patrol", *command.split(), *sites, "--penalty", "0.25x"]
                row += measure(line, folder)
            rows.append(row)
    print(table(["sites", "seconds", "peak MB", "tsp_b: seconds", "peak MB"], rows))


if __name__ == "__main__":
    main(sys.argv[1:])
