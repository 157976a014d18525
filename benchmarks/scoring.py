"""Time and memory of ``psg-patrol score`` on a million visits to 30 sites, all four models."""

import sys
import tempfile
from pathlib import Path

from instances import paper_csv
from processes import measure

from psg_patrol.report.text import table

PLANS = ["tour", "tsp_b --alpha 0.5 --backbone tour", "bwalk --alpha 1 --backbone tour"]
BASELINE = "import csv; list(csv.reader(open('trace.csv')))"


def main() -> None:
    """Score three kinds of patrol. The baseline only loads the file with the csv module."""
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "sites.csv").write_text(paper_csv(30))
        for plan in PLANS:
            line = f"psg-patrol plan sites.csv --algorithm {plan} --visits 1e6 -o trace.csv"
            measure([*line.split(), "--seed", "0"], folder)
            line = "psg-patrol score sites.csv trace.csv --penalty 1x"
            rows.append([plan, *measure(line.split(), folder)])
        rows.append(["baseline", *measure([sys.executable, "-c", BASELINE], folder)])
    print(table(["trace", "seconds", "peak MB"], rows))


if __name__ == "__main__":
    main()
