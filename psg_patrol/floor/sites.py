"""What a sites file says: the places to guard, the ways between them, and the robot's pace."""

from __future__ import annotations

import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from psg_patrol.errors import PatrolError, located, unknown
from psg_patrol.floor.floor_plan import FloorPlan
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, Range, number
from psg_patrol.values.penalty import Penalty
from psg_patrol.values.polynomials import checked_utility

if TYPE_CHECKING:
    import networkx as nx

MAX_SITES, MAX_SITES_ON_MAP = 5000, 500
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


def _keep(record: object, **checked: object) -> None:
    """Replace fields of a frozen record with their checked values."""
    for name, value in checked.items():
        object.__setattr__(record, name, value)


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
    """

    name: str
    x: float
    y: float
    utility: Sequence[float] = (1.0,)
    yaw: float | None = None
    max_idle: float | None = None
    dwell: float | None = None
    break_in: float | None = None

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
            _keep(
                self,
                name=name,
                x=number("x", self.x),
                y=number("y", self.y),
                utility=checked_utility(self.utility),
                yaw=None if self.yaw is None else number("yaw", self.yaw),
                max_idle=_seconds("max_idle", self.max_idle),
                break_in=_seconds("break_in", self.break_in),
                dwell=None if self.dwell is None else number("dwell", self.dwell, NOT_NEGATIVE),
            )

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
                _keep(self, time=number("time", self.time, NOT_NEGATIVE))
            if self.length is not None:
                _keep(self, length=number("length", self.length, NOT_NEGATIVE))


@dataclass(frozen=True)
class Layout:
    """A checked description of a patrol area.

    Attributes:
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

    def __post_init__(self) -> None:
        _keep(
            self,
            sites=tuple(self.sites),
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
        for edge in (*(self.edges or ()), *self.measured):
            for name in (edge.start, edge.end):
                if name_key(name) not in names:
                    with located(f"edge from '{edge.start}' to '{edge.end}'"):
                        raise unknown("site", name, names)

    @property
    def dwells(self) -> list[float]:
        """The seconds spent at a visit to each site."""
        return [self.dwell if site.dwell is None else site.dwell for site in self.sites]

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
