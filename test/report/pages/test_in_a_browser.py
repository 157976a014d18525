import itertools
import json
import re

import numpy as np
import pytest

from browsing import LAPTOP, PHONE, move_slider, opened
from helpers import planned, point_game
from psg_patrol.cli.main import main
from psg_patrol.floor.floor_plan import FREE
from psg_patrol.formats import load_game, write_trace
from psg_patrol.report.pages import write_report
from psg_patrol.report.text import figure, interval
from shift_logs import MONDAY, NAMES, Page, rounds, tally, triangle, write_log

pytestmark = pytest.mark.xdist_group("browser")

MARKUP = ("</script><script>alert(1)</script>", '"><img src=x>', "<!--<script> \u2028&lt;")


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    folder, game = tmp_path_factory.mktemp("office"), load_game("office")
    trace = planned(game, 3000, "tsp_b", 0.7, "tour")
    with (folder / "t.csv").open("w") as stream:
        write_trace(stream, game, trace)
    assert main(["report", "office", str(folder / "t.csv"), "-o", str(folder / "r.html")]) == 0
    return game, trace, folder / "r.html"


def page_of(folder, game, *log):
    write_report(game, write_log(folder, *log), folder / "r.html", game.names[0])
    return folder / "r.html"


def robot_finder(shown, game):
    """Finds the robot in metres, by where the page draws it among the sites."""
    pixels = shown.locator(".map .site").evaluate_all(
        "dots => dots.map(dot => [dot.cx.baseVal.value, dot.cy.baseVal.value, 1])"
    )
    spots = [(site.x, site.y) for site in game.layout.sites]
    to_metres = np.linalg.lstsq(pixels, spots, rcond=None)[0]
    assert to_metres[0, 0] == pytest.approx(-to_metres[1, 1], rel=1e-3)  # north is up
    assert to_metres[0, 0] > 0

    def robot_at(seconds):
        move_slider(shown, float(seconds))
        place = shown.locator(".map .robot").get_attribute("transform")
        return np.array([*map(float, re.findall(r"[-\d.]+", place)), 1]) @ to_metres

    return robot_at


def test_the_slider_moves_the_robot_to_where_the_log_says_and_round_the_walls(browser, office):
    game, trace, path = office
    floor = game.layout.floor
    with opened(browser, path) as shown:
        robot_at = robot_finder(shown, game)
        for visit in (0, 1, 2, 1500, 777, 2999):
            expected = game.travel.places[trace.sites[visit]]
            assert robot_at(trace.times[visit]) == pytest.approx(expected, abs=0.02)
        way = np.array([robot_at(seconds) for seconds in range(100, 160)])
    assert (floor.cells[tuple(floor.to_cells(way).round().astype(int).T)] == FREE).all()
    speeds = np.hypot(*np.diff(way, axis=0).T)
    assert 0.4 < np.median(speeds) <= speeds.max() < 1.05 * game.layout.speed


def test_the_figures_are_those_of_score(browser, office, capsys):
    _, _, path = office
    capsys.readouterr()
    assert main(["score", "office", str(path.with_name("t.csv")), "--json", "--idle"]) == 0
    scored = json.loads(capsys.readouterr().out)
    with opened(browser, path) as shown:
        shown.get_by_text("Figures for an engineer").click()
        assert shown.locator("#payoffs").is_visible()
        page = Page(shown.content())
    idle = {site["site"]: (str(site["visits"]), figure(site["longest"])) for site in scored["idle"]}
    assert {r["site"]: (r["visits"], r["longest (s)"]) for r in page.table("idle-times")} == idle
    assert [row["visibility"] for row in page.table("payoffs")] == list(scored)[:-1]
    for row in page.table("payoffs"):
        expected = scored[row["visibility"]]
        assert row["payoff"].split()[-1] == figure(expected["payoff"])
        assert row["95% interval"] == interval(expected["low"], expected["high"])


def test_the_tally_counts_the_waits_that_the_trick_fits_into(browser, office):
    game, trace, path = office
    with opened(browser, path) as shown:
        shown.select_option("#intruder", "trick")
        site = re.search(r"enters (\w+) as", shown.locator(".plan").text_content())[1]
        visits = trace.times[trace.sites == game.index(site)]
        move_slider(shown, visits[200])
        escaped = sum(np.diff(visits[:201]) >= game.to_seconds(game.loop_slots))
        assert tally(shown) == (escaped, 200 - escaped)
        assert 20 < escaped < 180


def test_an_attack_shows_while_it_lasts_and_then_how_it_ended(browser, tmp_path):
    visits = [*rounds(1), (110, "vault"), (140, "gate"), *rounds(2, 260)]
    with opened(browser, page_of(tmp_path, triangle(), visits)) as shown:
        shown.select_option("#intruder", "trick")
        for seconds, expected in {
            20: [],
            60: ["intruder"],
            111: ["intruder", "caught"],
            230: ["escaped"],
        }.items():
            move_slider(shown, seconds)
            kinds = ("intruder", "caught", "escaped")
            assert [k for k in kinds if shown.locator(f".map .{k}").is_visible()] == expected


def test_a_waiting_site_only_darkens_so_that_no_hue_is_needed(browser, tmp_path):
    with opened(browser, page_of(tmp_path, triangle(), rounds(3))) as shown:
        colours = []
        for seconds in (*range(30, 150, 10), 150):
            move_slider(shown, seconds)
            fill = shown.locator(".map .site").nth(1).get_attribute("fill")
            colours.append([int(part) for part in re.findall(r"\d+", fill)])
    *waiting, seen_again = np.array(colours) @ (0.21, 0.72, 0.07)
    assert (np.diff(waiting) < -10).all()
    assert seen_again == waiting[0]


def test_every_control_works_by_keyboard(browser, tmp_path):
    path = page_of(tmp_path, triangle(timezone="UTC"), rounds(200, MONDAY))
    with opened(browser, path) as shown:
        press, now = shown.keyboard.press, shown.locator("#now").text_content

        def tab_to(name):
            press("Tab")
            assert shown.evaluate("document.activeElement.id") == name

        press("Tab")
        press("Enter")  # replays the weakest wait, and moves on to the button
        shown.locator("#now").filter(has_not_text="00:00:30").wait_for()
        assert shown.locator("#play").text_content() == "Pause"
        press("Space")
        assert shown.locator("#play").text_content() == "Play"
        tab_to("slider")
        steps = {"End": "06:39:10", "Home": "00:00:00", "ArrowRight": "00:00:30"}
        for key, time in (*steps.items(), ("ArrowUp", "00:01:10"), ("ArrowLeft", "00:00:30")):
            press(key)
            assert now() == f"Mon 21 Dec, {time}"
        for menu, chosen in {"speed": "30", "zoom": "2", "intruder": "trick"}.items():
            tab_to(menu)
            press("ArrowDown")
            assert shown.locator(f"#{menu}").input_value() == chosen
        assert shown.locator(".map.zoomed").count() == 1


@pytest.mark.parametrize("size", [LAPTOP, PHONE])
def test_every_name_has_room_and_the_page_fits(browser, office, size):
    game, _, path = office
    with opened(browser, path, size) as shown:
        names = shown.locator(".names text")
        assert sorted(names.all_text_contents()) == sorted(game.names)
        boxes = [name.bounding_box() for name in names.all()]
        assert shown.evaluate("document.documentElement.scrollWidth") == size[0]
    for a, b in itertools.combinations(boxes, 2):
        left, right = sorted((a, b), key=lambda box: box["x"])
        assert left["x"] + left["width"] - 3 <= right["x"] or abs(a["y"] - b["y"]) >= 12


def test_names_and_details_stay_text(browser, tmp_path):
    events = [(31, "task_failed", MARKUP[1], MARKUP[0]), (32, MARKUP[1])]
    log = rounds(50, names=MARKUP), events, [(40, MARKUP[2], MARKUP[1])]
    with opened(browser, page_of(tmp_path, triangle(MARKUP, max_idle=100), *log)) as shown:
        assert shown.title() == f"Patrol report: {MARKUP[0]}"
        assert shown.locator(".map .site title").all_text_contents() == list(MARKUP)
        assert set(shown.locator("#lines button").all_text_contents()) == set(MARKUP)
        assert shown.locator(".whereabouts").text_content() == f"The robot is at {MARKUP[0]}."
        assert (shown.locator("script").count(), shown.locator("img").count()) == (2, 0)


def test_the_time_line_marks_pauses_charging_misses_and_tasks_where_they_were(browser, tmp_path):
    events = [(4760, "paused"), (6000, "resumed"), (6000, "docked"), (8350, "undocked")]
    events.append((2000, "task_failed", "vault"))
    visits = rounds(40) + rounds(40, 8400)
    path = page_of(tmp_path, triangle(), visits, events, [(10_000, "yard", "blocked")])

    def inked(shown, row, colour):
        """The first and the last time at which the upper part of a row has that colour."""
        canvas = shown.locator("#lines tr", has_text=row).locator("canvas")
        script = """([canvas, colour]) => {
          const { width } = canvas;
          const { data } = canvas.getContext("2d").getImageData(0, 0, width, 14);
          const has = (k) => colour.every((part, c) => Math.abs(data[4 * k + c] - part) < 50);
          const xs = [...Array(width * 14).keys()].filter((k) => data[4 * k + 3] > 200 && has(k));
          return xs.length && xs.map((k) => (k % width) / width);
        }"""
        copy = (
            "(c) => { const d = c.cloneNode(); d.getContext('2d').drawImage(c, 0, 0); return d; }"
        )
        shares = shown.evaluate(script, [canvas.evaluate_handle(copy), colour])
        return pytest.approx([min(shares) * visits[-1][0], max(shares) * visits[-1][0]], abs=200)

    with opened(browser, path) as shown:
        grey, ink = [102, 112, 126], [28, 36, 48]
        assert inked(shown, "paused", grey) == [4760, 6000]
        assert inked(shown, "charger", grey) == [6000, 8350]
        assert inked(shown, "vault", ink) == [2000, 2000]
        assert inked(shown, "yard", ink) == [10_000, 10_000]
        move_slider(shown, 5000)
        assert "paused; last seen at yard" in shown.locator(".whereabouts").text_content()


@pytest.mark.parametrize(
    ("game", "visits"),
    [
        (triangle(), [(5, NAMES[0])]),
        (triangle(break_in=500), rounds(2)),
        (point_game([(3, 3)]), [(0, "s0"), (1, "s0")]),
        (point_game([(0, 0), (0, 0)]), [(0, "s0"), (0, "s1"), (4, "s0")]),
        (point_game([(0, 0), (0, 9)], [1, 0]), [(0, "s0"), (9, "s1"), (18, "s0")]),
    ],
    ids=["one visit", "no break-in pays", "one site", "one spot", "a line"],
)
def test_the_smallest_shifts_play_to_their_end(browser, tmp_path, game, visits):
    with opened(browser, page_of(tmp_path, game, visits), PHONE) as shown:
        shown.select_option("#speed", "3000")
        shown.click("#play")
        shown.locator("#play", has_text="Play").wait_for()
        assert f"at {visits[-1][1]}." in shown.locator(".whereabouts").text_content()
        assert not re.search(r"\b(NaN|nan|inf|undefined)\b", shown.locator("main").inner_html())


def test_a_long_list_draws_its_rows_as_they_come_into_view(browser, tmp_path):
    game = point_game([(k, 0) for k in range(40)])
    with opened(browser, page_of(tmp_path, game, list(enumerate(game.names)))) as shown:
        last = shown.locator("#lines canvas").last
        assert last.get_attribute("width") is None
        last.scroll_into_view_if_needed()
        last.and_(shown.locator("[width]")).wait_for()
        assert "The list scrolls, and has all 40 sites." in shown.locator("main").text_content()
