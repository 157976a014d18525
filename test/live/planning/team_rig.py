"""A team's shifts and built-in robots, joined as the nodes join them, with all times simulated."""

import time
from types import SimpleNamespace

from patience import PATIENCE
from shift_rig import honest

from psg_patrol.live.planning import site_availability
from psg_patrol.live.planning.battery import gauge
from psg_patrol.live.planning.orders import Operator
from psg_patrol.live.planning.remote_tours import TourClient
from psg_patrol.live.planning.shift import Shift
from psg_patrol.live.simulation.model_robot import SimulatedRobot
from psg_patrol.live.simulation.model_team import SimulatedTeam
from psg_patrol.live.team import claims, peers
from psg_patrol.live.team.member import Member
from psg_patrol.options.planning import PlannerOptions

TIMEOUT = 5.0


class TeamRig:
    """Each step takes half a real second. ``cut`` holds the pairs (from, to) with no link."""

    def __init__(self, monkeypatch, game, robots, level=1.0, **options):
        self._real = 0.0
        for module in (claims, peers, gauge, site_availability):
            monkeypatch.setattr(module, "time", SimpleNamespace(monotonic=lambda: self._real))
        self.game, self.cut, self.visits, self.history = game, set(), [], []
        self.options = PlannerOptions(**{"algorithm": "tour", "robots": robots, **options})
        self.operators = {name: self._operator(name) for name in self.options.names}
        self.robots = {
            name: SimulatedRobot(shift.game, 0, level) for name, shift in self.shifts.items()
        }
        self._world, self.beats = SimulatedTeam(self.robots, 0), {}

    @property
    def shifts(self):
        return {name: operator.shift for name, operator in self.operators.items()}

    def held(self, name):
        return {*self.beats[name].share, *self.beats[name].extra}

    def step(self):
        self._real += 0.5
        now, excused = self._world.seconds, set()
        for name, shift in self.shifts.items():
            robot = self.robots[name]
            shift.read(honest(robot), now)
            self._prepare(shift, now)
            if (site := shift.new_waypoint(now)) is not None:
                robot.goal = site
            elif shift.must_stand or shift.must_give_way:
                robot.goal = None
            robot.wake_at = shift.wake_at(now) or 0.0
            self.beats[name] = shift.team.beat(True, now)
            if shift.must_stand or self.beats[name].waits_for:
                excused.add(name)
            for other, listener in self.shifts.items():
                if other != name and (name, other) not in self.cut:
                    listener.team.member.peers.hear(name, self.beats[name])
        self.history.append((now, dict(self.beats)))
        for name, site in (self._world.drive(excused) or {}).items():
            if site is not None:
                self.visits.append((self._world.seconds, name, self.game.names[site]))
                self.shifts[name].visited(site, self._world.seconds, self._world.seconds)
                for other, shift in self.shifts.items():
                    if other != name and (name, other) not in self.cut:
                        shift.visited_by_another(site, self._world.seconds)

    def run(self, steps, seconds=0):
        """The sites that each robot visits, in at least so many steps and simulated seconds."""
        count, end = len(self.visits), self._world.seconds + seconds
        for _ in range(steps):
            self.step()
        while self._world.seconds < end:
            assert len(self.history) < 50_000, self.beats
            self.step()
        assert len(self.visits) > count, self.beats
        return {
            name: {site for _, robot, site in self.visits[count:] if robot == name}
            for name in self.robots
        }

    def close(self):
        for shift in self.shifts.values():
            shift.planning.preparation.close()

    def _operator(self, name):
        others = peers.Peers(set(self.options.names) - {name}, TIMEOUT)
        member = Member(self.game, self.options, name, others)
        options = member.options_for_part(self.options)
        return Operator(Shift(member.game, options, TourClient(None, 1), 0.0, member=member))

    def _prepare(self, shift, now):
        deadline = time.monotonic() + PATIENCE
        shift.follow(now)
        shift.tick()
        while shift.planning.preparation.asked:
            assert time.monotonic() < deadline
            time.sleep(0.001)
            shift.tick()
