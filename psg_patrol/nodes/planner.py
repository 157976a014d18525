"""The node that publishes the next waypoint."""

from __future__ import annotations

import math
import time
from collections import deque
from collections.abc import Iterable

from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import BatteryState

from psg_patrol.errors import PatrolError
from psg_patrol.formats.event_log import EventKind
from psg_patrol.formats.visit_log import Seen
from psg_patrol.game import Game
from psg_patrol.live.driving.legs import ALARM_STRATEGY
from psg_patrol.live.driving.localisation import NOT_LOCALISED
from psg_patrol.live.launching import cues
from psg_patrol.live.planning.battery.gauge import Reading
from psg_patrol.live.planning.duty import require_start_time
from psg_patrol.live.planning.orders import Operator
from psg_patrol.live.planning.outlook import facts_of
from psg_patrol.live.planning.shift import Shift
from psg_patrol.live.planning.state_file import StateFile
from psg_patrol.live.shared_game import shared_game
from psg_patrol.live.team.member import Member
from psg_patrol.live.team.namespaces import robot_in
from psg_patrol.live.team.peers import Beat
from psg_patrol.msg import SitesReload, Visit, Waypoint, WaypointResult
from psg_patrol.nodes.support import messages, topics
from psg_patrol.nodes.support.announcer import Announcer
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.controls import serve_operator
from psg_patrol.nodes.support.diagnostics import Diagnostics
from psg_patrol.nodes.support.robot_time import RobotTime
from psg_patrol.nodes.support.server_link import ServerLink
from psg_patrol.nodes.support.team_link import TeamLink
from psg_patrol.nodes.support.visit_stream import VisitStream
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.report.solution_text import aim_phrase, solution_lines
from psg_patrol.strategies import ALGORITHMS, Settings

_PAUSE_AFTER_MISS, _PAUSE_AFTER_DOCKING_FAILED, _PAUSE_AFTER_RELOAD = 0.2, 1.0, 0.5
"""Real seconds, so that a robot that can reach nothing does not race through all sites, and the
other nodes have the new sites before they hear of one."""

_VISIT_PATIENCE = 2.0
"""Real seconds for which a visit may lag behind its waypoint's result."""


class PlannerNode(PatrolNode):
    """Publishes a new ``waypoint`` when the last one has been visited, or has failed."""

    options: PlannerOptions

    def __init__(self) -> None:
        super().__init__("planner")
        options, game = self.options, self._read_sites()
        self._server, self._time = ServerLink(self, options.gpn_timeout), RobotTime(self)
        self._has_started, self._fallback_waypoints = False, 0
        self._id = time.time_ns()  # above every id of an earlier planner
        self._stopped = False
        self._logged_settings: deque[Settings] = deque(maxlen=8)
        self._send_at, self._reached_at = 0.0, math.inf
        self._waypoints = topics.WAYPOINT.publisher(self)
        self._reloads = topics.RELOADS.publisher(self)
        name, member = robot_in(self.get_namespace(), self.team), None
        self._link: TeamLink | None = None
        self._asked: dict[PlannerOptions, PlannerOptions] = {}
        if name:
            self._link = TeamLink(self, name, options.team_timeout, self._on_visit_by_another)
            member = Member(game, options, name, self._link.peers)
            game, options = member.game, self._planned(options, member)
        stream = VisitStream(
            self, options.log, self._on_visits, lambda: self._shift.forget_times(), robot=name
        )
        logged, self._state = self._known(game, stream.take_logged()), StateFile(options.log, name)
        now = self._time.heard("visits", logged[-1][1] if logged else 0.0)
        shift = Shift(
            game, options, self._server.client, now, logged, self._state.choices, member=member
        )
        self._operator, self._announcer = Operator(shift), Announcer(self)
        serve_operator(self, self._operator, self._time.now, self._reload, self._on_order)
        self._diagnostics = Diagnostics(self)
        topics.WAYPOINT_RESULT.subscribe(self, self._on_result)
        topics.ROBOT_POSE.subscribe(self, self._on_pose)
        topics.battery(options.battery_topic).subscribe(self, self._on_battery)
        self.every(0.05, self._tick)
        self.every(1.0, self._publish_diagnostics)
        if problem := shift.planning.plans.lane_problem:
            self.get_logger().warning(f"all lanes are open again: {problem}")
        resumed = f", going on from {game.names[logged[-1][0]]} in the log" if logged else ""
        asked, count = shift.planning.preparation.asked, game.layout.site_count
        self.get_logger().info(f"preparing {asked} for {count} sites{resumed}")

    @property
    def _shift(self) -> Shift:
        return self._operator.shift

    def reconfigure(self, options: PlannerOptions) -> None:
        """Prepare the new strategy, while the robot goes on with the old one."""
        if team := self._shift.team:
            options = self._planned(options, team.member)
        self._shift.planning.preparation.request(options)
        self.get_logger().info(f"preparing {self._shift.planning.preparation.asked}")

    def finish(self) -> None:
        """Stop any tuning, and leave the sites to the team."""
        self._shift.planning.preparation.close()
        if self._link:
            self._link.send(Beat())

    def _planned(self, asked: PlannerOptions, member: Member) -> PlannerOptions:
        planned = member.options_for_part(asked)
        self._asked[planned] = asked
        return planned

    def _read_sites(self) -> Game:
        game = shared_game(self.options)
        require_start_time(game.layout, self.options.start_time, self.is_simulated)
        return game

    def _reload(self) -> str:
        done = self._operator.reload(self._read_sites(), self._time.now())
        self._reloads.publish(SitesReload(revision=time.time_ns()))
        self._announcer.events.tell(EventKind.RELOADED, "", done, self._time.now())
        self._send_at = time.monotonic() + _PAUSE_AFTER_RELOAD
        return done

    def _on_order(self) -> str:
        self._step()
        self._announce()
        return self._state.caveat

    def _tick(self) -> None:
        planning = self._shift.planning
        try:
            if self._shift.tick():
                self._has_started = True
                self._log_strategy()
        except PatrolError as error:
            if not self._has_started:
                raise
            self.get_logger().error(f"keeping {planning.settings or 'a stand-in'}: {error}")
            kept = planning.preparation.options
            self.adopt(self._asked.get(kept, kept))
        if time.monotonic() > self._reached_at + _VISIT_PATIENCE:  # the visit got lost: ask again
            planning.drop()
            self._reached_at = math.inf
        self._step()
        self._announce()
        self._time.let_run(self._shift.wake_at(self._time.now()), self._id)

    def _log_strategy(self) -> None:
        planning, log = self._shift.planning, self.get_logger()
        options = planning.preparation.options if self._link else self.options
        game, settings = planning.preparation.game, planning.settings
        assert settings
        if self._link and settings in self._logged_settings:  # a team changes back and forth
            return
        self._logged_settings.append(settings)
        aim = aim_phrase(game, settings, options.visibility, options.penalty)
        log.info(f"patrolling with {settings}, {aim}")
        if settings.solution:
            caveat = "before the cost of charging, " if game.layout.battery else ""
            log.info(caveat + "\n".join(solution_lines(settings.solution)))

    def _known(self, game: Game, visits: Iterable[Seen]) -> list[tuple[int, float]]:
        found = ((self.visited_site(game, visit.site), visit.seconds) for visit in visits)
        return [(site, seconds) for site, seconds in found if site is not None]

    def _on_visits(self, visits: list[Seen]) -> None:
        shift = self._shift
        for site, seconds in self._known(shift.game, visits):
            shift.visited(site, seconds, self._time.heard("visits", seconds))
        self._step()
        if shift.docking.stop or shift.errands.ended or shift.duty.has_hours:
            self._announce()
            self._time.let_run(shift.wake_at(self._time.now()), self._id)

    def _on_visit_by_another(self, visit: Visit) -> None:
        if (site := self.visited_site(self._shift.game, visit.site)) is not None:
            self._shift.visited_by_another(site, messages.from_stamp(visit.stamp))

    def _on_battery(self, state: BatteryState) -> None:
        reading = Reading(state.percentage, state.power_supply_status, state.charge, state.capacity)
        stamp = messages.from_stamp(state.header.stamp)
        if self._shift.docking.charge:
            self._shift.read(reading, self._time.heard("battery", stamp))
            if self._shift.docking.stop:
                self._step()
                self._announce()

    def _on_pose(self, pose: PoseStamped) -> None:
        self._shift.planning.located(*messages.pose_of(pose.pose)[:2])

    def _on_result(self, result: WaypointResult) -> None:
        shift = self._shift
        if result.id != self._id or shift.planning.waypoint is None:
            return
        if result.status == WaypointResult.FAILED:
            self.get_logger().warning(f"missed {result.site}: {result.reason}")
            is_dock = shift.planning.waypoint in shift.game.docks
            shift.missed(site_to_blame=not result.reason.startswith(NOT_LOCALISED))
            pause = _PAUSE_AFTER_DOCKING_FAILED if is_dock else _PAUSE_AFTER_MISS
            self._send_at = time.monotonic() + pause
        else:
            self._reached_at = time.monotonic()

    def _step(self) -> None:
        shift, now = self._shift, self._time.now()
        if self._link:
            self._link.listen()
        self._send_waypoint(shift, now)
        if self._link and shift.team:
            self._link.send(shift.team.beat(shift.duty.watch.on_duty, now))

    def _send_waypoint(self, shift: Shift, now: float) -> None:
        if time.monotonic() < self._send_at and not shift.planning.availability.paused:
            return
        index, planning = shift.new_waypoint(now), shift.planning
        if index is not None:
            pose = messages.stamped_pose(planning.pose_for(index), shift.game.layout.frame, now)
            name, fallback = shift.game.names[index], planning.on_fallback
            self._publish(Waypoint(site=name, pose=pose, fallback=fallback))
        elif (shift.must_stand or shift.must_give_way) and not self._stopped:
            self._publish(Waypoint())

    def _publish(self, waypoint: Waypoint) -> None:
        self._id += 1
        waypoint.id, waypoint.strategy = self._id, str(self._shift.planning.settings or "")
        if self._shift.errands.is_for_alarm:
            waypoint.strategy = ALARM_STRATEGY
        self._waypoints.publish(waypoint)
        cues.give(cues.UNDER_WAY)
        if waypoint.fallback:
            self._fallback_waypoints += 1
        self._stopped, self._reached_at = not waypoint.site, math.inf

    def _announce(self) -> None:
        self._state.keep(self._shift.planning.availability.choices())
        self._announcer.show(self._shift, self._time.now())

    def _publish_diagnostics(self) -> None:
        planning, now = self._shift.planning, self._time.now()
        outlook = self._announcer.show(self._shift, now)
        problems = outlook.problems + planning.warnings(now)
        if planning.on_fallback:
            problems.append("no tours from gpn_server, so patrolling on the fallback")
        in_play = filter(None, (planning.settings, planning.preparation.asked))
        if any(ALGORITHMS[settings.algorithm].uses_network for settings in in_play):
            problems.append(self._server.problem())
        facts = facts_of(self._shift, outlook)
        if self._link and self._shift.team:
            problems += self._shift.team.problems
            facts["holding"] = self._link.held
        self._diagnostics.publish(
            outlook.summary,
            problems,
            **facts,
            tours_received=self._server.client.received,
            replies_dropped=self._server.client.dropped,
            fallback_waypoints=self._fallback_waypoints,
        )


NODE = PlannerNode
