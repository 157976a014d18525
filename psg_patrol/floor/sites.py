"""What a sites file says: the places to guard, the ways between them, and the robot's pace."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.floor.battery import Battery, Dock
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.floor.hours import Period, checked_timezone, patrol_hours, site_hours
from psg_patrol.floor.tasks import Task
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, Range, number
from psg_patrol.values.penalty import Penalty
from psg_patrol.values.polynomials import checked_utility
from psg_patrol.values.records import keep

if TYPE_CHECKING:
    import networkx as nx

MAX_SITES, MAX_SITES_ON_MAP = 5000, 500
MAX_DOCKS = 50
_LONGEST_NAME = 200
SLOT_RANGE = Range(0.001, 1e6)
RADIUS_RANGE = Range(0, 100)
VISIT_RADIUS_RANGE = Range(0.01, 1000)
LATITUDE_RANGE, LONGITUDE_RANGE = Range(-90, 90), Range(-180, 360)


def name_key(name: str) -> str:
    """What names are compared by: an accent may be stored with its letter, or after it."""
    return unicodedata.normalize("NFC", name)


def require_room(count: int) -> None:
    """Let a reader stop as soon as a file has too many sites."""
    if count > MAX_SITES:
        raise PatrolError(f"a patrol needs 1 to {MAX_SITES} sites, and this file has more")


def _seconds(name: str, value: float | None) -> float | None:
    return None if value is None else number(name, value, POSITIVE)


def _origin(degrees: Any) -> tuple[float, float]:
    with located("origin"):
        if not isinstance(degrees, (list, tuple)) or len(degrees) != 2:
            raise PatrolError(f"must be a latitude and a longitude, not {degrees!r}")
        latitude = number("latitude", degrees[0], LATITUDE_RANGE)
        return latitude, number("longitude", degrees[1], LONGITUDE_RANGE)


@dataclass(frozen=True)
class Site:
    """A place to guard, at ``x`` and ``y`` metres, to be faced at ``yaw`` radians if given.

    ``utility`` holds the coefficients of h(t), constant term first; a lone number also works.
    ``max_idle`` is the longest time in seconds that it may go without a visit. ``dwell`` is the
    seconds spent at each visit, in place of the layout's. A site with neither utility nor a
    ``max_idle``, its own or the layout's, is a place to pass, and no patrol makes for it.
    ``break_in`` is the seconds that a break-in there needs, in place of the layout's.

    With a ``dock`` it is no place to guard, and has only a name and a pose. ``task`` is the work
    at each visit. In its ``hours`` it has another utility or is closed; the first that applies
    counts.
    """

    name: str
    x: float
    y: float
    utility: Sequence[float] = (1.0,)
    yaw: float | None = None
    max_idle: float | None = None
    dwell: float | None = None
    break_in: float | None = None
    dock: Dock | None = None
    task: Task | None = None
    hours: Sequence[Period] = ()

    def __post_init__(self) -> None:
        name = str(self.name).strip()
        if not name or any(
            unicodedata.category(letter) in ("Cc", "Cs") or letter in "\ufffe\uffff"
            for letter in name
        ):
            raise PatrolError(f"a site's name must be one line of text, not {self.name!r}")
        if len(name) > _LONGEST_NAME:
            raise PatrolError(f"the name {name[:30]!r}... is over {_LONGEST_NAME} characters long")
        with located(f"site '{name}'"):
            keep(
                self,
                name=name,
                x=number("x", self.x),
                y=number("y", self.y),
                utility=checked_utility(self.utility),
                yaw=None if self.yaw is None else number("yaw", self.yaw),
                max_idle=_seconds("max_idle", self.max_idle),
                break_in=_seconds("break_in", self.break_in),
                dwell=None if self.dwell is None else number("dwell", self.dwell, NOT_NEGATIVE),
                dock=None if self.dock is None else Dock.parse(self.dock),
                task=None if self.task is None else Task.parse(self.task),
                hours=site_hours(self.hours) if self.hours else (),
            )
            if self.dock:
                self._require_bare()
                keep(self, utility=(0.0,))

    def _require_bare(self) -> None:
        given = [k for k in ("max_idle", "dwell", "break_in", "task", "hours") if getattr(self, k)]
        if any(self.utility) and self.utility != Site.utility:
            given.append("utility")
        if given:
            raise PatrolError(f"a dock takes no {given[0]}; put that on a site beside it")

    @property
    def plain_utility(self) -> float | list[float]:
        """The utility as a file holds it: a number if it is constant, and else a list."""
        return list(self.utility) if len(self.utility) > 1 else self.utility[0]


@dataclass(frozen=True)
class Edge:
    """A direct way between two sites: ``time`` seconds, ``length`` metres, or a straight line."""

    start: str
    end: str
    time: float | None = None
    length: float | None = None
    one_way: bool = False

    def __post_init__(self) -> None:
        with located(f"edge from '{self.start}' to '{self.end}'"):
            if self.time is not None and self.length is not None:
                raise PatrolError("give its time or its length, not both")
            if self.time is not None:
                keep(self, time=number("time", self.time, NOT_NEGATIVE))
            if self.length is not None:
                keep(self, length=number("length", self.length, NOT_NEGATIVE))


@dataclass(frozen=True)
class Layout:
    """A checked description of a patrol area.

    Attributes:
        sites: the places to guard or to pass, and after them the docks.
        edges: the only ways to travel, or None for straight lines between all sites.
        speed: of the robot, in m/s.
        slot: the game's unit of time, in s.
        dwell: the time spent at each visit, in s, at every site that has no dwell of its own.
        max_idle: the limit of every site that has none of its own.
        floor: the map that travel follows, for a round robot of ``radius`` metres.
        visit_radius: how near a site the robot must come to visit it, in metres.
        measured: times that replace those of legs, and add none.
        turn_time: what a turn at a site costs, in s.
        origin: the latitude and longitude of 0, 0, if x is east and y north on a local plane.
        break_in: the seconds that a break-in needs, at every site that has no time of its own.
        battery: the robot's, if it has to charge at the docks.
        hours: when to patrol; always, if there are none.
        timezone: the IANA name of the clock that all hours follow, or None for the computer's.
    """

    sites: Sequence[Site]
    edges: Sequence[Edge] | None = None
    speed: float = 1.0
    slot: float = 1.0
    dwell: float = 0.0
    penalty: Penalty | None = None
    frame: str = "map"
    max_idle: float | None = None
    floor: FloorPlan | None = None
    radius: float = 0.25
    visit_radius: float = 1.0
    measured: Sequence[Edge] = ()
    turn_time: float = 0.0
    origin: tuple[float, float] | None = None
    break_in: float | None = None
    battery: Battery | None = None
    hours: Sequence[Period] = ()
    timezone: str | None = None

    def __post_init__(self) -> None:
        keep(
            self,
            sites=tuple(sorted(self.sites, key=lambda site: site.dock is not None)),
            edges=None if self.edges is None else tuple(self.edges),
            speed=number("speed", self.speed, POSITIVE),
            slot=number("slot", self.slot, SLOT_RANGE),
            dwell=number("dwell", self.dwell, NOT_NEGATIVE),
            penalty=None if self.penalty is None else Penalty.parse(self.penalty),
            radius=number("radius", self.radius, RADIUS_RANGE),
            visit_radius=number("visit_radius", self.visit_radius, VISIT_RADIUS_RANGE),
            measured=tuple(self.measured),
            turn_time=number("turn_time", self.turn_time, NOT_NEGATIVE),
            max_idle=_seconds("max_idle", self.max_idle),
            break_in=_seconds("break_in", self.break_in),
            origin=None if self.origin is None else _origin(self.origin),
            battery=None if self.battery is None else Battery.parse(self.battery),
            hours=patrol_hours(self.hours) if self.hours else (),
            timezone=None if self.timezone is None else checked_timezone(self.timezone),
        )
        most, where = (MAX_SITES_ON_MAP, " on a map") if self.floor else (MAX_SITES, "")
        if not 1 <= len(self.sites) <= most:
            raise PatrolError(f"a patrol{where} needs 1 to {most} sites, not {len(self.sites)}")
        if not (self.frame and self.frame.isprintable()):
            raise PatrolError("frame must be one line of text; name one, or leave it out for 'map'")
        names = Counter(name_key(site.name) for site in self.sites)
        name, count = names.most_common(1)[0]
        if count > 1:
            raise PatrolError(f"duplicate site name '{name}'; give each site its own name")
        if not any(any(site.utility) for site in self.sites):
            raise PatrolError("every site has utility 0; give at least one a utility above 0")
        if self.battery and not self.docks:
            raise PatrolError("a battery needs somewhere to charge; add docks")
        if len(self.docks) > MAX_DOCKS:
            raise PatrolError(f"a patrol takes at most {MAX_DOCKS} docks, not {len(self.docks)}")
        for edge in (*(self.edges or ()), *self.measured):
            for name in (edge.start, edge.end):
                if name_key(name) not in names:
                    with located(f"edge from '{edge.start}' to '{edge.end}'"):
                        raise unknown("site", name, names)

    @property
    def dwells(self) -> list[float]:
        """The seconds spent at a visit to each site. A stop at a dock is not among them."""
        own = (0.0 if site.dock else site.dwell for site in self.sites)
        return [self.dwell if dwell is None else dwell for dwell in own]

    @property
    def docks(self) -> list[Site]:
        """The last of ``sites``, which are docks."""
        return [site for site in self.sites if site.dock]

    @property
    def site_count(self) -> int:
        """How many of ``sites`` are no docks."""
        return len(self.sites) - len(self.docks)

    def without_docks(self) -> Layout:
        """The same sites under the same numbers, for a robot that never has to charge."""
        gone = {name_key(dock.name) for dock in self.docks}

        def kept(edges: Sequence[Edge]) -> list[Edge]:
            return [e for e in edges if gone.isdisjoint(map(name_key, (e.start, e.end)))]

        edges = None if self.edges is None else kept(self.edges)
        sites, measured = self.sites[: self.site_count], kept(self.measured)
        return replace(self, sites=sites, edges=edges, measured=measured, battery=None)

    @staticmethod
    def from_networkx(graph: nx.Graph[Any], **settings: Any) -> Layout:
        """The layout of a NetworkX graph. ``settings``, such as ``speed``, override the graph's.

        A node has ``x`` and ``y``, or ``pos``, and may have a site's other fields. An edge has a
        ``time`` in seconds, a ``length`` or a ``weight`` in metres, or is a straight line.
        """
        from psg_patrol.floor.graphs import layout_of

        return layout_of(graph, settings)

    def to_networkx(self) -> nx.DiGraph[str]:
        """The sites by name, the edges if there are any, and the settings as the graph's own."""
        from psg_patrol.floor.graphs import graph_of

        return graph_of(self)
