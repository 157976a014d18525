import itertools

import pytest
from team_rig import TeamRig

from psg_patrol.errors import PatrolError
from psg_patrol.floor.battery import Battery
from psg_patrol.formats import write_team_strategy
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.planning.outlook import Outlook
from psg_patrol.strategies.teams.search import optimise_team

CORNERS = {"w": (0, 0), "e": (100, 0), "n": (50, 90)}
SITES = [Site(f"{c}{k}", x + 12 * k, y + 9 * k) for c, (x, y) in CORNERS.items() for k in (0, 1)]
ALL, PAIRS = {site.name for site in SITES}, [{f"{c}0", f"{c}1"} for c in CORNERS]
DOCKS = [Site("home", 50, 30, dock=True), Site("spare", 60, 30, dock=True)]
BATTERY = Battery(runs=3000, charges=600, docking=10, reserve=0.15)


@pytest.fixture
def team(monkeypatch):
    rigs = []

    def team(robots="a,b,c", docks=(), level=1.0, layout=(), **options):
        game = Game(Layout([*SITES, *docks], battery=BATTERY if docks else None, **dict(layout)))
        rigs.append(TeamRig(monkeypatch, game, robots, level, **options))
        return rigs[-1]

    yield team
    for rig in rigs:
        rig.close()


def settled(rig):
    rig.run(40, 400)
    return rig.run(0, 600)


def assert_no_place_is_shared(rig):
    for _, beats in rig.history:
        places = [beat.place for beat in beats.values() if beat.place]
        assert len(places) == len(set(places)), beats


def test_the_others_cover_for_a_paused_robot_and_give_its_sites_back(team):
    rig = team()
    own = settled(rig)
    assert sorted(own.values(), key=sorted) == sorted(PAIRS, key=sorted)
    rig.operators["b"].set_paused(True)
    cover = settled(rig)
    assert (cover["b"], cover["a"] | cover["c"]) == (set(), ALL)
    assert cover["a"] >= own["a"]
    assert cover["c"] >= own["c"]
    assert Outlook.of(rig.shifts["a"], 0).closed == ()
    rig.operators["b"].set_paused(False)
    assert settled(rig) == own
    assert_no_place_is_shared(rig)


def test_a_robot_that_is_cut_off_patrols_all_sites_until_the_link_is_back(team):
    rig = team()
    own = settled(rig)
    rig.cut = {("a", "b"), ("b", "a"), ("a", "c"), ("c", "a")}
    apart = settled(rig)
    assert apart["a"] == apart["b"] | apart["c"] == ALL
    rig.cut = set()
    assert settled(rig) == own


@pytest.mark.slow
def test_no_site_is_left_out_whichever_links_are_down(team):
    rig, links = team(), list(itertools.permutations("abc", 2))
    for down in itertools.product((False, True), repeat=len(links)):
        rig.cut = set(itertools.compress(links, down))
        rig.run(30)
        held = [rig.held(name) for name in "abc"]
        assert set.union(*held) == ALL, rig.cut
        rig.run(8)
        assert [rig.held(name) for name in "abc"] == held, rig.cut


def test_robots_that_divide_the_sites_differently_leave_none_out(team):
    rig = team()
    parts = rig.shifts["b"].team.member.claims._division.parts
    parts["a"], parts["b"] = parts["b"], parts["a"]
    assert set.union(*settled(rig).values()) == ALL
    assert rig.beats["a"].extra
    assert not rig.beats["c"].extra
    assert_no_place_is_shared(rig)


def test_a_site_that_is_closed_to_one_robot_goes_to_another_until_it_is_closed_to_all(team):
    rig = team()
    site = min(settled(rig)["a"])
    rig.operators["a"].set_site_open(site, False)
    visited = settled(rig)
    assert site in (visited["b"] | visited["c"]) - visited["a"]
    for name in "bc":
        rig.operators[name].set_site_open(site, False)
    assert set.union(*settled(rig).values()) == ALL - {site}


def test_a_robot_that_is_lost_or_never_arrives_claims_nothing_until_its_next_visit(team):
    rig = team()
    own, shift = settled(rig), rig.shifts["b"]
    now = rig.visits[-1][0]

    def claimed(at):
        shift.new_waypoint(now)
        beat = shift.team.beat(True, at)
        return {*beat.share, beat.place} - {""}

    assert (claimed(now + 60), claimed(now + 600)) == (own["b"], set())
    for expected in (own["b"], set()):
        shift.missed(site_to_blame=False)
        assert claimed(now) == expected
    shift.visited(shift.planning.waypoint, now, now)
    assert claimed(now) == own["b"]


@pytest.mark.parametrize("docks", [(), DOCKS])
def test_a_robot_knows_how_long_the_sites_of_the_others_have_waited(team, docks):
    rig = team("a,b", docks)
    settled(rig)
    planning = rig.shifts["a"].planning
    planning.plans.strategy.avoid(())
    now, latest = 0.0, {}
    for at, robot, site in rig.visits:
        now = at if robot == "a" else now
        latest[site] = now
    idle = planning.plans.strategy.since_visit()[: len(SITES)].tolist()
    assert idle == pytest.approx([now - latest[site.name] for site in SITES], abs=1)


def test_the_team_outlives_a_reload(team):
    rig = team()
    own = settled(rig)
    rig.operators["a"].reload(Game(Layout(SITES)), rig.visits[-1][0])
    assert settled(rig) == own


def test_one_that_covers_does_without_a_max_idle_that_takes_a_team(team, caplog):
    rig = team(layout={"max_idle": 60})
    own = settled(rig)
    assert "cannot keep" not in caplog.text
    for name in "bc":
        rig.operators[name].set_paused(True)
    assert settled(rig)["a"] == ALL
    assert "cannot keep max_idle" in caplog.text
    for name in "bc":
        rig.operators[name].set_paused(False)
    assert settled(rig) == own


@pytest.mark.slow
@pytest.mark.parametrize(("docks", "level"), [(1, 1.0), (2, 1.0), (1, 0.3), (2, 0.3)])
def test_they_charge_in_turn_and_cover_meanwhile(team, docks, level):
    rig = team("a,b", DOCKS[:docks], level)
    rig.run(0, 3.1 * BATTERY.runs)
    assert_no_place_is_shared(rig)
    spans = [(end - start, beats) for (start, beats), (end, _) in itertools.pairwise(rig.history)]
    charging = [sum(beat.state == "charging" for beat in beats.values()) for _, beats in spans]
    seconds = [
        sum(s for (s, _), n in zip(spans, charging, strict=True) if n == k) for k in range(3)
    ]
    assert sum(seconds) > 3 * BATTERY.runs
    assert seconds[2] < 0.02 * sum(seconds) < seconds[1]
    assert any(set(beat.share) == ALL for _, beats in spans for beat in beats.values())
    assert min(robot.lowest for robot in rig.robots.values()) > BATTERY.reserve - 0.01


def test_the_reserve_sends_all_to_charge_but_never_two_to_one_dock(team):
    rig = team("a,b,c", DOCKS, 0.16)
    rig.run(0, 1500)
    assert_no_place_is_shared(rig)
    assert any({b.state for b in beats.values()} == {"charging"} for _, beats in rig.history)
    assert min(robot.lowest for robot in rig.robots.values()) > BATTERY.reserve / 2
    assert set.union(*rig.run(0, 1000).values()) >= ALL


def test_a_penalty_is_of_the_whole_loop_and_the_attacker_tracks(team):
    rig = team(penalty="0.25x")
    planned = rig.shifts["a"].planning.preparation.options
    assert (planned.penalty, planned.visibility) == (rig.game.loop_payoff / 4, "tracking")


@pytest.mark.slow
def test_a_saved_team_gives_each_its_part_and_its_chain(team, tmp_path):
    path, robots = tmp_path / "team.json", "a,b:0.5,c"
    saved = optimise_team(Game(Layout(SITES)), robots, budget=0.3, may_space=False)
    with path.open("w") as stream:
        write_team_strategy(stream, saved)
    rig = team(robots, algorithm="minimax", strategy_file=str(path))
    rig.run(40)
    for name, shift in rig.shifts.items():
        part = saved.part_of(name)
        assert rig.held(name) == {rig.game.names[site] for site in part.sites}
        assert shift.planning.settings.solution is shift.team.member._saved
    with pytest.raises(PatrolError, match="was made for the robots"):
        team("a,b", algorithm="minimax", strategy_file=str(path))
