"""A shift and the built-in robot, joined as the nodes join them, with all times simulated."""

import time
from dataclasses import replace
from types import SimpleNamespace

from patience import PATIENCE

from psg_patrol.floor.battery import Battery
from psg_patrol.game import Game, Layout, Site
from psg_patrol.live.planning import site_availability, tuner
from psg_patrol.live.planning.battery import gauge
from psg_patrol.live.planning.battery.gauge import Reading
from psg_patrol.live.planning.delays import task_seconds
from psg_patrol.live.planning.orders import Operator
from psg_patrol.live.planning.outlook import Outlook
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.shift import Shift
from psg_patrol.live.simulation.model_robot import SimulatedRobot
from psg_patrol.options.planning import PlannerOptions

BATTERY = Battery(runs=2000, charges=1000, docking=10, reserve=0.15)
SQUARE = [Site("a", 0, 0), Site("b", 40, 0), Site("c", 40, 40), Site("d", 0, 40)]
HOME, SPARE = Site("home", -5, 0, dock=True), Site("spare", 45, 40, dock=True)
RANDOM = {"algorithm": "tsp_b", "alpha": 0.7, "backbone": "tour"}


def square(*docks, sites=SQUARE, battery=BATTERY, **settings):
    return Game(Layout([*sites, *docks], battery=battery if docks else None, **settings))


def honest(robot):
    return Reading(robot.level, gauge.CHARGING if robot.is_docked else gauge.DISCHARGING)


def remembering(tune):
    """Spares each restart the same search."""
    results = {}

    def tune_once(game, settings, *arguments, **keywords):
        key = game, settings, arguments
        if key not in results:
            results[key] = tune(game, settings, *arguments, **keywords)
        return results[key]

    return tune_once


class Rig:
    """``meter`` makes readings. ``refusing`` names places that fail, and ``dead`` chargers.

    Each task takes until its time-out.
    """

    def __init__(self, monkeypatch, game, level=1.0, truth=None, **options):
        world = game if truth is None else Game(replace(game.layout, **truth))
        self.robot = SimulatedRobot(world, 0, level)
        clock = SimpleNamespace(monotonic=lambda: self.robot.seconds + self._stood)
        self._stood = 0.0
        for module in (gauge, site_availability):
            monkeypatch.setattr(module, "time", clock)
        monkeypatch.setattr(tuner, "tune", remembering(tuner.tune))
        self.options = PlannerOptions(**{"algorithm": "tour", "seed": 1, **options})
        self.meter, self.refusing, self.dead = honest, set(), set()
        self.visits, self.sent, self.events, self.lowest = [], [], [], level
        self.operator, self._task_ends = None, 0.0
        self.restart(game)

    @property
    def shift(self):
        return self.operator.shift

    @property
    def now(self):
        return self.robot.seconds

    @property
    def outlook(self):
        return Outlook.of(self.shift, self.now)

    def restart(self, game=None):
        game, choices = game or self.shift.game, None
        if self.operator:
            choices = self.shift.planning.availability.choices()
            self.close()
        logged = [(game.index(name), at) for at, name in self.visits]
        client = TourClient(None, 1)
        self.operator = Operator(Shift(game, self.options, client, self.now, logged, choices))
        self._shown = None
        self.prepare()

    def close(self):
        self.shift.planning.preparation.close()

    def prepare(self, also=lambda: True):
        """Let the background work end."""
        deadline = time.monotonic() + PATIENCE
        self.shift.tick()
        while self.shift.planning.preparation.asked or not also():
            assert time.monotonic() < deadline
            time.sleep(0.002)
            self.shift.tick()

    def decide(self):
        if reading := self.meter(self.robot):
            self.shift.read(reading, self.now)
        if (site := self.shift.new_waypoint(self.now)) is not None:
            self.robot.goal = site
            self.sent.append((self.now, self.shift.game.names[site]))
        elif self.shift.must_stand:
            self.robot.goal = None
        new = self.outlook
        old, self._shown = self._shown or new.before_start(self.shift), new
        self.events += [(self.now, kind.value, *rest) for kind, *rest in new.news_since(old)]

    def step(self):
        self.shift.follow(self.now)
        self.prepare()
        self.decide()
        self._finish_task()
        robot, names, before = self.robot, self.shift.game.names, (self.now, self.robot.level)
        robot.wake_at = self.shift.wake_at(self.now) or 0.0
        is_dead = robot.is_docked and robot.goal is None and self.visits[-1][1] in self.dead
        site = robot.drive()
        if is_dead:
            robot.level = before[1]
        self.lowest = min(self.lowest, robot.level)
        is_refused = site is not None and names[site] in self.refusing
        robot.is_docked = robot.is_docked and not is_refused
        if reading := self.meter(robot):
            self.shift.read(reading, self.now)
        if is_refused:
            self.shift.missed()
        elif site is not None:
            self.visits.append((self.now, names[site]))
            if robot.goal is None:
                self._task_ends = self.now + task_seconds(self.shift.game, site)
            self.shift.visited(site, self.now, self.now)
        if self.now == before[0]:
            self._stood += 1.0

    def _finish_task(self):
        robot = self.robot
        if self._task_ends > self.now:
            goal, robot.goal, robot.wake_at = robot.goal, None, self._task_ends
            robot.drive()
            robot.goal = goal

    def until(self, condition, most=20_000):
        for _ in range(most):
            if condition():
                return
            self.step()
        raise AssertionError(f"{self.outlook}, after {self.visits[-10:]}")

    def run(self, seconds):
        """Let so much time pass, and return the names of the visits meanwhile."""
        end, count = self.now + seconds, len(self.visits)
        self.until(lambda: self.now >= end)
        return [name for _, name in self.visits[count:]]

    def next_visits(self, count):
        total = len(self.visits) + count
        self.until(lambda: len(self.visits) >= total)
        return [name for _, name in self.visits[-count:]]

    def told(self, kind):
        return [event for event in self.events if event[1] == kind]
