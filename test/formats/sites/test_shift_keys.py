import json
import re
from dataclasses import replace

import pytest

from helpers import ROOT
from psg_patrol.cli.main import main
from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Battery, Dock
from psg_patrol.floor.hours import Period
from psg_patrol.floor.tasks import Task
from psg_patrol.formats import load_game
from psg_patrol.game import Layout, Site

STORED = ROOT / "test" / "stored" / "sites_v4.yaml"
HOUR = 3600
DOCK = "docks: [{name: d, x: 1, y: 1}]\n"


def layout_of(tmp_path, top="", site=""):
    path = tmp_path / "sites.yaml"
    path.write_text(f"sites:\n- {{name: b, x: 3, y: 0}}\n- {{name: a, x: 0, y: 0, {site}}}\n{top}")
    return load_game(path).layout


def test_the_stored_file():
    layout = load_game(STORED).layout
    gate, vault, _, charger = layout.sites
    assert layout.battery == Battery(7200, 3600, 30, 0.2)
    assert (layout.timezone, layout.break_in, vault.break_in) == ("Europe/Berlin", 120, 300)
    assert layout.hours == (Period(22 * HOUR, 6 * HOUR, range(5)), Period(0, 24 * HOUR, (5, 6)))
    assert gate.task == Task("camera/save_image", "std_srvs/srv/Trigger", {}, 30)
    assert vault.task == Task("/spin", "nav2_msgs/action/Spin", {"target_yaw": 3.14}, 20)
    assert (gate.task.is_action, vault.task.is_action) == (False, True)
    assert vault.hours == (
        Period(23.5 * HOUR, HOUR, utility=(5, 0.1)),
        Period(5 * HOUR, 6 * HOUR, [0], closed=True),
    )
    assert [period.crosses_midnight for period in vault.hours] == [True, False]
    assert charger == Site("charger", 4, 0, 0, 1.5, dock=Dock("home", "simple_charging_dock"))
    assert len(set(layout.sites)) == 4


@pytest.mark.parametrize("suffix", [".yaml", ".graphml"])
@pytest.mark.parametrize("edges", ["", "edges: [{from: gate, to: vault}, {from: vault, to: yard}]"])
def test_every_key_survives_import_and_networkx(tmp_path, suffix, edges):
    source, copy = tmp_path / "source.yaml", tmp_path / f"copy{suffix}"
    source.write_text(STORED.read_text() + edges)
    layout = load_game(source).layout
    assert main(["import", str(source), "-o", str(copy)]) == 0
    assert load_game(copy).layout == layout
    assert Layout.from_networkx(layout.to_networkx()) == layout


def test_the_cache_keeps_docks_and_tells_files_apart(tmp_path):
    moved, cache = tmp_path / "moved.yaml", tmp_path / "cache"
    moved.write_text(STORED.read_text().replace("x: 4, y: 0", "x: 4, y: 3"))
    for path in (STORED, moved, STORED, moved):
        game, fresh = load_game(path, cache=cache), load_game(path)
        assert (game.layout, game.travel.dock_count) == (fresh.layout, 1)
        assert game.travel.slots.tolist() == fresh.travel.slots.tolist()


def test_inspect_keeps_docks_apart(capsys):
    assert main(["inspect", str(STORED), "--json"]) == 0
    shown = json.loads(capsys.readouterr().out)
    assert [site["name"] for site in shown["sites"]] == ["gate", "vault", "yard"]
    assert shown["travel_time"] == [[0, 20, 16], [20, 0, 12], [16, 12, 0]]
    assert [(dock["name"], dock["time_to_sites"][0]) for dock in shown["docks"]] == [("charger", 8)]
    assert main(["inspect", str(STORED)]) == 0
    text = capsys.readouterr().out
    for phrase in ("3 sites in", "dock charger at 4.00, 0.00", "vault: closed 05:00-06:00 on mon"):
        assert phrase in text
    for phrase in ("vault: a break-in takes 300 s", "vault: utility 5, 0.1 during 23:30-01:00"):
        assert phrase in text
    assert "only passed" not in text


def test_a_table_may_have_break_ins(tmp_path):
    path = tmp_path / "sites.csv"
    path.write_text("name,x,y,Break-in (minutes)\na,0,0,2\nb,1,0,\n")
    assert [site.break_in for site in load_game(path).layout.sites] == [120, None]


def test_a_dock_in_degrees_moves_no_site(tmp_path):
    path = tmp_path / "sites.yaml"
    sites = "sites:\n- {name: a, latitude: 47, longitude: 8}\n"
    sites += "- {name: b, latitude: 47.001, longitude: 8}\n"
    path.write_text(sites)
    before = load_game(path).layout
    path.write_text(sites + "docks: [{name: d, latitude: 47.002, longitude: 8}]")
    layout = load_game(path).layout
    assert layout.without_docks() == before
    assert layout.docks[0].y == pytest.approx(1.5 * 111.2, abs=0.2)


@pytest.mark.parametrize(
    ("written", "period"),
    [
        ("22:00-06:00", Period(22 * HOUR, 6 * HOUR)),
        ("['9:30 \u2013 24:00']", Period(9.5 * HOUR, 24 * HOUR)),
        ("{from: 22:00:30, to: '00:00', days: Fri-Mon}", Period(22 * HOUR + 30, 0, [0, 4, 5, 6])),
        ("{days: 'tues, Thursday'}", Period(days=[1, 3])),
    ],
)
def test_ways_to_write_hours(tmp_path, written, period):
    assert layout_of(tmp_path, f"hours: {written}").hours == (period,)


def test_a_request_keeps_its_types_and_what_only_looks_like_a_number(tmp_path):
    fields = "{a: 1, b: -.5, c: yes, d: '1', e: 007, f: 22:00, g: [1.5, {H: x}], i: 2026-01-02}"
    layout = layout_of(tmp_path, site=f"task: {{name: t, type: p/srv/S, request: {fields}}}")
    request = dict(layout.sites[1].task.request)
    assert float(request.pop("b")) == -0.5
    assert json.dumps(request) == json.dumps(
        {"a": 1, "c": True, "d": "1", "e": "007", "f": "22:00", "g": [1.5, {"H": "x"}]}
        | {"i": "2026-01-02"}
    )


@pytest.mark.parametrize(
    ("top", "site", "message"),
    [
        ("battery: {runs: 9, charges: 9}", "", "add docks"),
        (DOCK + "battery: {runs: 9}", "", "line 5: the battery has no 'charges'"),
        (DOCK + "battery: {runs: 2h, charges: 9}", "", "runs, in seconds, must be a number"),
        (DOCK + "battery: {runs: 9, charges: 9, reserve: 15}", "", "share of a full charge"),
        ("docks: [{name: a, x: 1, y: 1}]", "", "line 4: duplicate site name 'a'"),
        ("docks: [{name: d, x: 1, y: 1, utility: 1}]", "", "unknown key 'utility'"),
        ("docks: [{name: d, x: 1}]", "", "this dock has no 'y'"),
        ("hours: []", "", "line 4: hours is empty"),
        ("hours: night", "", "two times such as 22:00-06:00"),
        ("hours: {from: 1320, to: 06:00}", "", "quote it"),
        ("hours: 22:00-24:01", "", "'to' must be a time from 00:00 to 24:00"),
        ("hours: 24:00-06:00", "", "cannot begin at 24:00"),
        ("hours: {from: 22:00}", "", "both 'from' and 'to'"),
        ("hours: {days: [1]}", "", "unknown day '1'"),
        ("hours: {days: []}", "", "days is empty"),
        ("hours: {days: mon, closed: true}", "", "go in a site's hours"),
        ("timezone: Europe/Berln", "", "did you mean 'Europe/Berlin'"),
        ("timezone: ''", "", "unknown timezone"),
        ("", "hours: 22:00-06:00", "line 3: hours: 22:00-06:00 changes nothing"),
        ("", "hours: {closed: true, utility: 1}", "not both"),
        ("", "hours: {utility: -1}", "utility"),
        ("", "task: take photo", "must be a ROS name"),
        ("", "task: {name: t, type: Trigger}", "package/srv/Name"),
        ("", "task: {name: t, request: {a: 1}}", "give the task's type"),
        ("", "task: {name: t, type: p/srv/S, request: 1}", "must map the fields' names"),
        ("", "task: {name: t, timeout: 0}", "timeout must be above 0"),
        ("", "break_in: 0", "break_in must be above 0"),
    ],
)
def test_a_slip_is_named(tmp_path, top, site, message):
    with pytest.raises(PatrolError, match=f"sites.yaml: .*{re.escape(message)}"):
        layout_of(tmp_path, top, site)


@pytest.mark.parametrize("field", [{"utility": 2}, {"max_idle": 9}, {"task": "t"}])
def test_a_dock_takes_nothing_of_a_site_to_guard(field):
    with pytest.raises(PatrolError, match=f"a dock takes no {next(iter(field))}"):
        replace(Site("d", 0, 0, dock=Dock()), **field)
