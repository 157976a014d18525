from types import SimpleNamespace

import numpy as np
import pytest

from helpers import random_game
from psg_patrol.live.planning.remote_tours import RemoteTours, TourClient
from psg_patrol.strategies import Settings, make_strategy


class Line:
    """A client whose requests the test answers by hand."""

    def __init__(self, timeout=1000):
        self.requests = []
        self.client = TourClient(lambda *request: self.requests.append(request), timeout)
        self.tours = RemoteTours(self.client)

    def answer(self, tour, which=-1, error=""):
        request, _, _, count = self.requests[which]
        self.client.receive(request, tour * count, error)


def test_it_asks_ahead_and_one_request_at_a_time():
    line = Line()
    take = line.tours.stream(np.ones((3, 3)), 2, None)
    assert (take(), take(), len(line.requests)) == (None, None, 1)
    line.answer([0, 2, 1])
    assert (take().sites, len(line.requests)) == ([0, 2, 1], 2)
    line.answer([0, 1, 2])
    line.tours.restock()
    assert (len(line.requests), line.client.received) == (2, 64)


@pytest.mark.parametrize(
    ("tour", "error"),
    [([0, 1, 1], ""), ([1, 0, 2], ""), ([0, 1, 7], ""), ([0, 1], ""), ([], "busy")],
)
def test_an_invalid_reply_is_dropped_and_causes_no_busy_loop(tour, error):
    line = Line()
    take = line.tours.stream(np.ones((3, 3)), 2, None)
    line.answer(tour, error=error)
    assert (take(), line.client.dropped, len(line.requests)) == (None, 1, 1)
    assert (error or "invalid") in line.client.problem


def test_a_late_or_repeated_reply_is_dropped_and_a_strangers_is_ignored(monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: 0.0)
    monkeypatch.setattr("psg_patrol.live.planning.remote_tours.time", clock)
    line = Line(timeout=0.2)
    take = line.tours.stream(np.ones((3, 3)), 2, None)
    clock.monotonic = lambda: 0.3
    line.tours.restock()
    line.answer([0, 2, 1], which=0)
    line.client.receive(5, [0, 2, 1] * 32, "")
    assert (line.client.dropped, line.client.problem) == (1, "no reply within 0.2 s")
    line.answer([0, 1, 2])
    line.answer([0, 2, 1])
    assert (take().sites, line.client.dropped, line.client.received) == ([0, 1, 2], 2, 32)


def test_the_strategy_falls_back_for_whole_rounds_and_returns():
    line = Line()
    strategy = make_strategy(random_game(0, 5), Settings("gpn_b", 1, "tour"), 0, line.tours)

    def one_round():
        sites = []
        for _ in range(5):
            sites.append(strategy.next_site())
            strategy.visited(sites[-1], 0)
        return sites, strategy.on_fallback

    rounds = [one_round() for _ in range(30)]
    assert all(sorted(sites) == [0, 1, 2, 3, 4] and fallback for sites, fallback in rounds)
    assert len({tuple(sites) for sites, _ in rounds}) > 1
    line.answer([0, 3, 1, 4, 2])
    assert one_round() == ([0, 3, 1, 4, 2], False)
