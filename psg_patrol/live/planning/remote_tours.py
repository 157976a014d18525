"""The planner's side of the inference server: asking ahead, and trusting no reply blindly."""

from __future__ import annotations

import math
import secrets
import threading
import time
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.strategies.base import Tour

Send = Callable[[int, Floats, float, int], None]
"""Sends a request: its id, the travel times, alpha, and the number of tours."""

_PATROL_BATCH = 1000, 32
_TUNING_BATCH = 3000, 256
"""The most stops, and the most tours, in one request."""


@dataclass(eq=False)
class Stock:
    """The tours at hand for one group of sites. At most one request for more is under way."""

    costs: Floats
    alpha: float
    count: int
    tours: deque[Tour] = field(default_factory=deque)
    request: int | None = None
    asked_at: float = 0.0


class TourClient:
    """Matches replies to requests. It may be used from several threads.

    Attributes:
        received: tours taken in.
        dropped: replies to our requests that were stale or invalid.
        problem: what went wrong last, until the next good reply.
    """

    def __init__(self, send: Send, timeout: float) -> None:
        self._send = send
        self._timeout = timeout
        # A random start keeps ids apart from those of other and earlier planners.
        self._first_id = self._last_id = secrets.randbits(62)
        self._open: dict[int, Stock] = {}
        self.changed = threading.Condition()
        self.received = 0
        self.dropped = 0
        self.problem = ""

    def restock(self, stock: Stock) -> None:
        """Ask for more tours if the stock is low, and no request for it is still in time."""
        with self.changed:
            now = time.monotonic()
            for request, other in list(self._open.items()):
                if now - other.asked_at > self._timeout:
                    del self._open[request]
                    other.request = None
                    self.problem = self.problem or f"no reply within {self._timeout:g} s"
            if stock.request is None and len(stock.tours) <= stock.count:
                self._last_id += 1
                stock.request, stock.asked_at = self._last_id, now
                self._open[stock.request] = stock
                self._send(stock.request, stock.costs, stock.alpha, stock.count)

    def receive(self, request: int, sites: Sequence[int], error: str) -> None:
        """Take in a reply. After a bad one the request stays open, so a retry waits its time."""
        with self.changed:
            if not self._first_id < request <= self._last_id:
                return
            stock = self._open.get(request)
            tours = None if stock is None or error else _valid_tours(sites, stock)
            if stock is None or tours is None:
                self.dropped += 1
                if stock is not None:
                    self.problem = f"the server refused: {error}" if error else "an invalid reply"
                return
            del self._open[request]
            stock.request, self.problem = None, ""
            stock.tours.extend(tours)
            self.received += len(tours)
            self.changed.notify_all()


def _valid_tours(sites: Sequence[int], stock: Stock) -> list[Tour] | None:
    size = len(stock.costs)
    if len(sites) != stock.count * size:
        return None
    tours = np.array(sites).reshape(stock.count, size)
    valid = (tours[:, 0] == 0).all() and (np.sort(tours, axis=1) == np.arange(size)).all()
    return [Tour(tour, math.nan) for tour in tours.tolist()] if valid else None


class RemoteTours:
    """A source of tours for a patrol. It never waits: with none at hand, it returns None."""

    _batch = _PATROL_BATCH

    def __init__(self, client: TourClient) -> None:
        self._client = client
        self._stocks: list[Stock] = []

    def stream(
        self, costs: Floats, alpha: float, rng: np.random.Generator
    ) -> Callable[[], Tour | None]:
        """Open a stream. ``rng`` is not used, so that nothing of its state is ever published."""
        stops, most = self._batch
        stock = Stock(costs, alpha, min(most, max(2, stops // len(costs))))
        self._stocks.append(stock)
        self._client.restock(stock)
        return lambda: self._take(stock)

    def restock(self) -> None:
        """Repeat the requests that got no reply. Call it now and then."""
        for stock in self._stocks:
            self._client.restock(stock)

    def wait_until_stocked(self, check: Callable[[], None]) -> None:
        """Wait for tours for every stream. ``check`` is called meanwhile, and may raise."""
        for stock in self._stocks:
            self._wait_for(stock, check)

    def _wait_for(self, stock: Stock, check: Callable[[], None]) -> None:
        with self._client.changed:
            while not stock.tours:
                check()
                self._client.restock(stock)
                self._client.changed.wait(0.1)

    def _take(self, stock: Stock) -> Tour | None:
        with self._client.changed:
            tour = stock.tours.popleft() if stock.tours else None
            self._client.restock(stock)
            return tour


class PatientTours(RemoteTours):
    """A source for tuning, which waits for the server so that no fallback is scored."""

    _batch = _TUNING_BATCH

    def __init__(self, client: TourClient, check: Callable[[], None]) -> None:
        super().__init__(client)
        self._check = check

    def _take(self, stock: Stock) -> Tour | None:
        self._wait_for(stock, self._check)
        return super()._take(stock)
