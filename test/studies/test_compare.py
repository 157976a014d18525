import json

import pytest
from batteries import square

from browsing import PHONE, move_slider, opened
from helpers import CONFIG, HAS_TORCH
from psg_patrol.cli.main import main
from psg_patrol.formats import load_game
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.game import Layout, Site
from psg_patrol.live.launching.graph import patrol_graph
from psg_patrol.strategies import ALGORITHMS, top_up_payoff
from psg_patrol.studies import comparison
from shift_logs import Page, tally

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("compare")]

NAMES = ["<script>alert(1)</script>", 'a"><img src=x>', "$\\frac$ & co", "</svg></pre>", "Tür"]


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


@pytest.fixture
def compared(tmp_path, monkeypatch):
    """Compares the loop with just one other patrol, and returns the page's path."""
    few = {name: comparison.CONTENDERS[name] for name in ("tour", "max_entropy")}
    monkeypatch.setattr(comparison, "CONTENDERS", few)

    def run(sites, *flags):
        if isinstance(sites, Layout):
            (tmp_path / "s.yaml").write_text(format_sites_yaml(sites), encoding="utf-8")
            sites = tmp_path / "s.yaml"
        path = tmp_path / "r.html"
        assert main(["compare", str(sites), *flags, "--jobs", "1", "-o", str(path)]) == 0
        return path

    return run


def ranking(page):
    return {row["patrol"]: row for row in page.table("ranking")}


def test_site_names_stay_text_and_nothing_is_fetched(page):
    assert {row["site"] for row in page.table("idle-times")} == set(NAMES)
    assert [site["name"] for site in page.data["scene"]["sites"]] == NAMES
    assert not {"b", "link"} & set(page.tags)
    assert page.tags.count("script") == 2
    (source,) = page.sources
    assert source.startswith("data:image/svg+xml")


def test_every_algorithm_is_ranked_and_the_best_ones_legs_are_drawn(page):
    ranked = {patrol.split()[0] for patrol in ranking(page)}
    assert set(ALGORITHMS) - (set() if HAS_TORCH else {"gpn_b"}) <= ranked
    loop, best = page.data["runs"]
    assert len(best["legs"]) > len(loop["legs"]) == len(NAMES)
    assert f"Weakest site: {page.table('ranking')[0]['best attack']}." in page.text


def test_a_wrong_guess_of_the_penalty_is_shown_for_every_patrol(page):
    for name in ("minimax", "tour"):
        row = ranking(page)[name]
        guess, quarter, fourfold = (float(row[k]) for k in ("payoff", "at ¼ of it", "at 4 times"))
        assert quarter >= guess >= fourfold
        assert (quarter > guess) == (name == "minimax")


def test_a_tracking_attacker_gains_against_chance_but_not_against_the_loop(page):
    loop, best = ranking(page)["tour"], page.table("ranking")[0]
    assert loop["tracking"] == loop["payoff"]
    assert float(best["tracking"]) > float(best["payoff"])
    assert f"drives off gets {best['tracking']}." in page.text


def test_the_parameter_file_starts_the_best_patrol(folder, page):
    (folder / "best.yaml").write_text(page.preformatted, encoding="utf-8")
    planner, best = patrol_graph({}, str(folder / "best.yaml"))[0].options, page.table("ranking")[0]
    assert str(planner.settings(planner.game())) == best["patrol"]
    assert (planner.speed, planner.penalty) == (2, "1x")
    assert float(best["payoff"]) < 0.9 * float(ranking(page)["tour"]["payoff"])


def test_the_trick_that_beats_the_loop_fails_beside_it(browser, folder, page):
    with opened(browser, folder / "r.html") as shown:
        assert set(shown.locator(".names text").all_text_contents()) == set(NAMES)
        shown.select_option("#intruder", "trick")
        move_slider(shown, page.data["end"])
        (escaped, caught), (best_escaped, best_caught) = (tally(shown, panel) for panel in (0, 1))
    assert (escaped, caught) == (pytest.approx(100, abs=1), 0)
    assert best_caught > best_escaped


def test_on_a_map_both_patrols_are_drawn_round_the_walls(browser, compared):
    with opened(browser, compared(CONFIG / "sites" / "office.yaml"), PHONE) as shown:
        assert shown.locator(".map image").count() == 2
        assert shown.evaluate("document.documentElement.scrollWidth") == PHONE[0]
        data = json.loads(shown.locator("#data").text_content())
    bends, game = data["scene"]["bends"], load_game("office")
    assert bends[f"{game.index('records')} {game.index('meeting')}"]
    for leg in (leg for run in data["runs"] for leg in run["legs"]):
        assert "{} {}".format(*sorted((leg["from"], leg["to"]))) in bends


def test_with_a_battery_the_yardstick_is_the_top_up_loop(compared, capsys):
    game = square(2000, 1000)
    page = Page(compared(game.layout, "--penalty", "0").read_text(encoding="utf-8"))
    given_away = float(ranking(page)["tour"]["payoff"])
    assert given_away == top_up_payoff(game) > 1.4 * game.loop_payoff
    assert f"where the top-up loop leaves {given_away:g}." in capsys.readouterr().out
    for run in page.data["runs"]:
        assert game.docks[0] in run["robots"][0]["sites"]
    assert set(page.data["runs"][0]["attacks"]["best"]["gains"]) == {100}


def test_against_break_ins_the_ranking_gives_capture_chances(browser, compared):
    path = compared(square(docks=()).layout, "--break-in", "150")
    page = Page(path.read_text(encoding="utf-8"))
    best, loop = page.table("ranking")
    assert (loop["patrol"], loop["capture chance"], loop["payoff"]) == ("tour", "0", "1")
    assert float(best["payoff"]) == pytest.approx(1 - float(best["capture chance"]), abs=1e-3)
    with opened(browser, path) as shown:
        move_slider(shown, page.data["end"])
        assert tally(shown, 0)[1] == 0 < tally(shown, 1)[1]


def test_a_penalty_is_refused_with_break_ins(tmp_path, capsys):
    flags = ["--break-in", "60", "--penalty", "1x", "-o", str(tmp_path / "r.html")]
    assert main(["compare", "small", *flags]) == 2
    assert "a break-in knows no penalty" in capsys.readouterr().err
