import re
import shutil
import subprocess

import pytest
from PIL import Image

from helpers import ROOT

DOCS = ROOT / "docs"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("psg-patrol"), reason="psg-patrol is not on the PATH")
def test_the_commands_run_as_written_and_print_what_it_says(tmp_path):
    outputs = []
    tutorial = (DOCS / "tutorial.md").read_text(encoding="utf-8")
    for kind, block in re.findall(r"(?s)```(\w*)\n(.*?)```", tutorial):
        if kind == "bash":
            run = subprocess.run(["bash", "-ec", block], cwd=tmp_path, capture_output=True)
            assert run.returncode == 0, (block, run.stderr)
            outputs.append(run.stdout.decode())
        else:
            assert block in outputs[-1]
    (random,) = (output for output in outputs if "20000 visits" in output)
    rows = [re.split(r" {2,}", line) for line in random.splitlines()]
    of_loop = {row[0]: row[3] for row in rows if len(row) == 6}
    assert float(of_loop["full"]) < min(0.5, float(of_loop["tracking"]))
    assert {page.name for page in tmp_path.glob("*.html")} == {"shift.html", "compare.html"}


@pytest.mark.parametrize("page", ["tutorial.md", "glossary.md", "reports.md"])
def test_each_link_leads_to_a_page_and_a_heading(page):
    links = re.findall(r"\]\(([^)#]*)#?([^)]*)\)", (DOCS / page).read_text(encoding="utf-8"))
    assert links
    for name, anchor in links:
        headings = re.findall(r"(?m)^#+ (.*)", (DOCS / (name or page)).read_text(encoding="utf-8"))
        anchors = {re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings}
        assert anchor in {"", *anchors}, name


def test_the_animation_moves_and_is_under_a_megabyte():
    path = DOCS / "images" / "replay.gif"
    with Image.open(path) as animation:
        assert animation.n_frames > 100
    assert path.stat().st_size < 10**6
