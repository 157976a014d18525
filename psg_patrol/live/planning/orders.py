"""What an operator can ask for. Each method says what it did, or raises why it will not."""

from __future__ import annotations

from psg_patrol.errors import PatrolError, listing
from psg_patrol.floor.closed_lanes import lane_between
from psg_patrol.floor.sites import name_key
from psg_patrol.game import Game
from psg_patrol.live.planning.shift import Shift
from psg_patrol.live.planning.site_availability import Alarm, SiteAvailability
from psg_patrol.strategies.charging.tuning import require_chargeable


class Operator:
    """Gives orders to the ``shift``, which a reload replaces."""

    def __init__(self, shift: Shift) -> None:
        self.shift = shift

    @property
    def _availability(self) -> SiteAvailability:
        return self.shift.planning.availability

    def set_paused(self, paused: bool) -> str:
        """Stop the robot where it is, whatever its battery says, or let it go on."""
        self._availability.paused = paused
        return "paused" if paused else "resumed"

    def set_site_open(self, name: str, is_open: bool) -> str:
        """Take a site or a dock out of the patrol, or put it back."""
        game, site = self.shift.game, self.shift.game.index(name)
        if (
            not is_open
            and site in game.docks
            and {*self._availability.closed, site} >= {*game.docks}
        ):
            raise PatrolError(f"'{name}' is the last open dock; open another first, or pause")
        self._availability.set_open(site, is_open)
        if is_open and site in self.shift.duty.watch.closed:
            return f"{name} is in the patrol again once its hours open it"
        return f"{name} is {'in' if is_open else 'out of'} the patrol"

    def alarm(self, name: str, now: float) -> str:
        """Send the robot to a site, before any earlier alarm. With no name, call off all."""
        shift, availability = self.shift, self._availability
        if not name:
            names = [shift.game.names[alarm.site] for alarm in availability.alarms]
            for alarm in availability.alarms:
                shift.errands.end_alarm(alarm.site, "called off")
            return f"called off the alarm at {listing(names)}" if names else "there is no alarm"
        site, charge = shift.game.index(name), shift.docking.charge
        if site in shift.game.docks:
            raise PatrolError(f"'{name}' is a dock; use park")
        if availability.paused:
            raise PatrolError("the patrol is paused; resume it first")
        if charge and not charge.can_ever_reach(site):
            raise PatrolError(f"a full charge is too little for '{name}' and the way back")
        others = [alarm for alarm in availability.alarms if alarm.site != site]
        availability.alarms = [Alarm(site, shift.planning.robot.arrived_at), *others]
        if charge and charge.stop_before(site, shift.docking.stop, now) != site:
            return f"going to {name} as soon as the robot has charged enough for that"
        return f"going to {name}"

    def park(self, name: str) -> str:
        """Keep the robot on a dock: the one named, or else the nearest."""
        game, availability = self.shift.game, self._availability
        if not game.docks:
            raise PatrolError("the sites file has no docks; add one, or pause")
        dock = game.index(name) if name else None
        if dock is not None and dock not in game.docks:
            docks = listing(game.names[dock] for dock in game.docks)
            raise PatrolError(f"'{name}' is no dock; choose from {docks}")
        if dock in availability.closed:
            raise PatrolError(f"'{name}' is closed; open it first")
        availability.parked, availability.park_at = True, dock
        when = " once it is resumed" if availability.paused else ""
        return f"the robot parks at {name or 'the nearest dock'}{when}"

    def release(self) -> str:
        """End the parking."""
        self._availability.parked, self._availability.park_at = False, None
        return "released"

    def set_lane_open(self, start: str, end: str, is_open: bool) -> str:
        """Close the leg between two sites in both directions, or open it."""
        game, availability = self.shift.game, self._availability
        first, second = lane = lane_between(game.index(start), game.index(end))
        if first == second:
            raise PatrolError("a lane joins two different sites; name both")
        is_lane = game.travel.legs[first, second] or game.travel.legs[second, first]
        if not is_lane and lane not in availability.closed_lanes:
            way = [
                start,
                *(game.names[k] for k in game.travel.route(*map(game.index, (start, end)))),
            ]
            raise PatrolError(
                f"no lane joins '{start}' and '{end}'; close one on the way {' - '.join(way)}"
            )
        lanes = (
            availability.closed_lanes - {lane} if is_open else availability.closed_lanes | {lane}
        )
        if not is_open:
            self.shift.planning.plans.check_lanes(lanes)
        availability.closed_lanes = lanes
        return f"the lane between {start} and {end} is {'open' if is_open else 'closed'}"

    def reload(self, game: Game, now: float) -> str:
        """Go on with another game. Idle times and choices follow the names."""
        old = self.shift
        member = old.team.member.reloaded(game) if old.team else None
        if member:
            game = member.game
        else:
            require_chargeable(game)
        before, after = ({name_key(name) for name in g.names} for g in (old.game, game))
        visits = [
            (game.index(old.game.names[site]), seconds)
            for site, seconds in old.planning.robot.last_visits.items()
            if name_key(old.game.names[site]) in after
        ]
        options, choices = old.planning.preparation.options, self._availability.choices()
        new = Shift(game, options, old.client, now, visits, choices, old, member)
        if problem := new.planning.plans.lane_problem:
            new.planning.preparation.close()
            raise PatrolError(f"{problem}, or open the lanes first")
        new.planning.preparation.need_stand_in()
        new.planning.robot.forget_moves()
        new.errands.ended += [
            (name, "no longer among the sites")
            for name, _ in choices.alarms
            if name_key(name) not in after
        ]
        old.planning.preparation.close()
        self.shift = new
        changes = ("added", after - before), ("removed", before - after)
        notes = [f"; {what}: {listing(sorted(names))}" for what, names in changes if names]
        return f"reloaded {game.layout.site_count} sites{''.join(notes)}"
