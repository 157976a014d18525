"""The ``.graph`` files of patrolling_sim, by David Portugal and Luca Iocchi."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from psg_patrol.errors import PatrolError, located
from psg_patrol.floor.sites import require_room
from psg_patrol.game import Edge, Layout, Site
from psg_patrol.values import ANY, NOT_NEGATIVE, POSITIVE, Range, number, whole_number

Number = TypeVar("Number", int, float)


class _Tokens:
    def __init__(self, text: str) -> None:
        lines = enumerate(text.split("\n"), 1)
        self._tokens = ((k, token) for k, line in lines for token in line.split())

    def word(self, name: str) -> tuple[int, str]:
        token = next(self._tokens, None)
        if token is None:
            raise PatrolError(f"ends where {name} should follow; the file may be cut short")
        return token

    def read(self, parse: Callable[[str, str, Range], Number], name: str, allowed: Range) -> Number:
        line, token = self.word(name)
        with located(f"line {line}"):
            return parse(name, token, allowed)

    def require_end(self) -> None:
        for line, token in self._tokens:
            raise PatrolError(f"line {line}: {token!r} follows the last vertex; check the count")


def parse_graph(text: str) -> Layout:
    """Read a layout. Each vertex is a site with utility 1, named by its id."""
    tokens = _Tokens(text)
    count = tokens.read(whole_number, "the vertex count", POSITIVE)
    require_room(count)
    tokens.read(number, "the map's width", NOT_NEGATIVE)
    tokens.read(number, "the map's height", NOT_NEGATIVE)
    scale = tokens.read(number, "the resolution", POSITIVE)
    offsets = [tokens.read(number, "an offset", ANY) for _ in "xy"]
    sites, edges = [], []
    for _ in range(count):
        name = str(tokens.read(whole_number, "a vertex id", NOT_NEGATIVE))
        x, y = (tokens.read(number, "a coordinate", ANY) * scale + offset for offset in offsets)
        sites.append(Site(name, x, y))
        for _ in range(tokens.read(whole_number, "a neighbour count", NOT_NEGATIVE)):
            neighbour = str(tokens.read(whole_number, "a neighbour's id", NOT_NEGATIVE))
            tokens.word("a compass direction")
            length = tokens.read(number, "a cost", NOT_NEGATIVE) * scale
            edges.append(Edge(name, neighbour, length=length, one_way=True))
    tokens.require_end()
    return Layout(sites, edges)
