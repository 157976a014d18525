"""Shows the planner's state: on two topics, as events, and in the log."""

from __future__ import annotations

import time

from psg_patrol.errors import listing
from psg_patrol.formats.event_log import EventKind
from psg_patrol.live.planning.outlook import Outlook
from psg_patrol.live.planning.shift import Shift
from psg_patrol.msg import PatrolState, PatrolStatus
from psg_patrol.nodes.support import topics
from psg_patrol.nodes.support.base import PatrolNode
from psg_patrol.nodes.support.events import Events

_ROUTINE = ("patrolling", "docking", "charging")
_SIMULATED_QUIET = 10.0
"""Real seconds between lines on the round of charging, which a simulation may run very fast."""


class Announcer:
    """Publishes ``patrol_status``, ``patrol_state`` and the planner's ``patrol_events``."""

    def __init__(self, node: PatrolNode) -> None:
        self._node, self.events = node, Events(node)
        self._statuses, self._states = topics.STATUS.publisher(node), topics.STATE.publisher(node)
        self._shown: Outlook | None = None
        self._status: PatrolStatus | None = None
        self._quiet_until = 0.0

    def show(self, shift: Shift, now: float) -> Outlook:
        """Tell what has changed, and return the present state."""
        new = Outlook.of(shift, now)
        if new != self._shown or shift.errands.ended:
            old, self._shown = self._shown or new.before_start(shift), new
            for news in new.news_since(old):
                self.events.tell(*news, seconds=now)
            for site, how in shift.errands.ended:
                self.events.tell(EventKind.ALARM_ENDED, site, how, now)
                self._node.get_logger().info(f"the alarm at {site} has ended: {how}")
            shift.errands.ended.clear()
            self._publish(new)
            self._log(old, new)
        return new

    def _publish(self, new: Outlook) -> None:
        status = PatrolStatus(paused=new.paused, closed=list(new.closed), blocked=list(new.blocked))
        if status != self._status:
            self._status = status
            self._statuses.publish(status)
        state = PatrolState(
            activity=new.activity,
            dock=new.dock,
            alarms=list(new.alarms),
            parked=new.parked,
            on_duty=new.on_duty,
            closed_by_hours=list(new.closed_by_hours),
            closed_lanes=list(new.closed_lanes),
            charge=new.charge,
            battery_fault="; ".join(new.battery_faults),
        )
        self._states.publish(state)

    def _log(self, old: Outlook, new: Outlook) -> None:
        log = self._node.get_logger()
        if new.closed_by_hours != old.closed_by_hours and (
            new.closed_by_hours or old.activity != "starting"
        ):
            log.info(f"closed by their hours: {listing(new.closed_by_hours) or 'none'}")
        moves = {old.activity, new.activity}
        if (
            len(moves) == 1
            or new.activity == "paused"
            or moves <= {"starting", "paused", "patrolling"}
        ):
            return  # other lines say that
        if self._node.is_simulated and moves.issubset(_ROUTINE):
            if time.monotonic() < self._quiet_until:
                return
            self._quiet_until = time.monotonic() + _SIMULATED_QUIET
        log.info(new.summary)
