from html.parser import HTMLParser

import pytest

from helpers import HAS_TORCH
from psg_patrol.cli.main import main
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.game import Layout, Site
from psg_patrol.live.launching.graph import patrol_graph
from psg_patrol.strategies import ALGORITHMS

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("compare")]

NAMES = ["<script>alert(1)</script>", 'a"><img src=x>', "$\\frac$ & co", "</svg></pre>", "Tür"]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], {}
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if data.strip():
            self.texts.setdefault(self.tags[-1][0], []).append(data)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compare")
    sites = [Site(name, 20 * k, 7 * k * k % 50, 1 + k) for k, name in enumerate(NAMES)]
    path = folder / "<b>sites.yaml"
    path.write_text(format_sites_yaml(Layout(sites)), encoding="utf-8")
    assert (
        main(
            ["compare", str(path), "--speed", "2", "--penalty", "1x", "-o", str(folder / "r.html")]
        )
        == 0
    )
    return folder


@pytest.fixture(scope="module")
def page(folder):
    return Page((folder / "r.html").read_text(encoding="utf-8"))


def test_site_names_stay_text_and_nothing_is_fetched(page):
    assert set(NAMES) <= set(page.texts["td"]) & set(page.texts["text"])
    assert not {"script", "b", "link"} & {tag for tag, _ in page.tags}
    (source,) = (attributes["src"] for _, attributes in page.tags if "src" in attributes)
    assert source.startswith("data:image/svg+xml")


def test_every_algorithm_is_ranked_and_one_site_is_the_weakest(page):
    assert set(ALGORITHMS) - (set() if HAS_TORCH else {"gpn_b"}) <= {
        cell.split()[0] for cell in page.texts["td"]
    }
    assert sum(attributes.get("class") == "weakest" for _, attributes in page.tags) == 1
    assert sum(tag == "line" for tag, _ in page.tags) >= len(NAMES) - 1


def test_a_wrong_guess_of_the_penalty_is_shown_for_every_patrol(page):
    cells = page.texts["td"]
    for name in ("minimax", "tour"):
        row = cells.index(name)
        guess, quarter, fourfold = (float(cells[row + k]) for k in (1, 3, 4))
        assert quarter >= guess >= fourfold
        assert (quarter > guess) == (name == "minimax")


def test_the_parameter_file_starts_the_best_patrol(folder, page):
    (folder / "best.yaml").write_text(page.texts["pre"][0], encoding="utf-8")
    planner = patrol_graph({}, str(folder / "best.yaml"))[0].options
    assert str(planner.settings(planner.game())) == page.texts["td"][0]
    assert (planner.speed, planner.penalty) == (2, "1x")
    payoffs = dict(zip(page.texts["td"][::6], page.texts["td"][1::6], strict=False))
    assert float(page.texts["td"][1]) < 0.9 * float(payoffs["tour"])
