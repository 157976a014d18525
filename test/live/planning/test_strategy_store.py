import stat
from dataclasses import replace

import pytest
from test_planner import NO_SERVER, switch

from helpers import random_game
from psg_patrol.live.planning import strategy_store, tuner
from psg_patrol.live.planning.planner import Planning
from psg_patrol.live.planning.strategy_store import StrategyStore
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import Settings, tune

GAME, ASKED = random_game(0, 4), Settings(budget=0.05)


@pytest.fixture(scope="module")
def tuned():
    return tune(GAME, ASKED, penalty="0.5x")


@pytest.fixture
def options(tmp_path, tuned):
    options = PlannerOptions(visit_log=str(tmp_path / "v.csv"), budget=0.05, penalty="0.5x")
    StrategyStore(options.log).save(GAME, ASKED, options, tuned)
    return options


def first_strategy(options):
    planning = Planning(GAME, options, NO_SERVER)
    switch(planning)
    planning.preparation.close()
    return planning.settings


def test_a_restart_begins_with_the_kept_strategy_which_is_private(options, tuned, tmp_path):
    assert first_strategy(options).solution.chain.matrix == pytest.approx(
        tuned.solution.chain.matrix
    )
    modes = [stat.S_IMODE(path.stat().st_mode) for path in sorted(tmp_path.rglob("*"))]
    assert modes == [0o700, 0o600]


def test_whatever_it_depends_on_makes_it_another(options, monkeypatch):
    store = StrategyStore(options.log)
    assert store.load(GAME, ASKED, replace(options, retry_after=1, seed=4))
    for change in ({"penalty": None}, {"visibility": "local"}, {"memory": 2}):
        assert store.load(GAME, ASKED, replace(options, **change)) is None
    for game in (random_game(0, 4, max_idle=900), GAME.with_legs(GAME.travel.legs * 2)):
        assert store._path(game, ASKED, options) != store._path(GAME, ASKED, options)
    assert store.load(GAME, Settings(), options) is None
    monkeypatch.setattr(strategy_store, "_CODE", ("game",))
    assert StrategyStore(options.log).load(GAME, ASKED, options) is None


def test_a_damaged_file_is_passed_over_and_replaced(options, tmp_path, caplog):
    (path,) = tmp_path.rglob("*.json")
    path.write_bytes(path.read_bytes()[:200])
    planning = Planning(GAME, options, NO_SERVER)
    while planning.preparation.asked:
        switch(planning)
    planning.preparation.close()
    assert caplog.text.count("passing over a damaged file") == 1
    assert StrategyStore(options.log).load(GAME, ASKED, options)


def test_closing_a_site_optimises_again_while_the_robot_goes_on(options, monkeypatch):
    planning, searches = Planning(GAME, options, NO_SERVER), []

    def spy(game, settings, *arguments, **named):
        if not settings.solution:
            searches.append((game.destinations, named.get("start")))
        return tune(game, settings, *arguments, **named)

    monkeypatch.setattr(tuner, "tune", spy)
    switch(planning)
    first = planning.settings.solution
    planning.availability.set_open(2, False)
    for now in range(20):
        site = planning.new_waypoint()
        assert (site in (0, 1, 3), planning.settings.solution) == (True, first)
        planning.visited(site, 100 * now)
    switch(planning)
    assert planning.settings.solution.chain.game.destinations == [0, 1, 3]
    planning.availability.set_open(2, True)
    switch(planning)
    planning.preparation.close()
    assert (planning.settings.solution, searches) == (first, [([0, 1, 3], first)])
