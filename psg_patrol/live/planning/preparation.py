"""Prepares strategies in the background, so that the planner never waits for one."""

from __future__ import annotations

import threading
import time
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.live.planning.remote_tours import PatientTours, RemoteTours, TourClient
from psg_patrol.live.planning.tuner import Request, Tuner
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import ALGORITHMS, Settings, Strategy, make_strategy
from psg_patrol.strategies.settings import STAND_IN
from psg_patrol.strategies.tuning import candidates

_CHANGE_WAIT = 0.5
"""Real seconds. A strategy that is ready as soon after a change needs no stand-in."""


class Plan(NamedTuple):
    """A strategy that is ready, with nothing in its ``settings`` left at ``auto``."""

    settings: Settings
    strategy: Strategy
    tours: RemoteTours


@dataclass
class _Job:
    request: Request
    known: Settings | None
    plan: Future[Plan] = field(init=False)
    abandoned: threading.Event = field(default_factory=threading.Event)
    percent: int = 0

    def abandon(self) -> None:
        self.abandoned.set()
        self.plan.cancel()

    def stop_if_abandoned(self) -> None:
        if self.abandoned.is_set():
            raise CancelledError

    def progress(self, done: int, total: int) -> None:
        self.stop_if_abandoned()
        self.percent = 100 * done // total


class Preparation:
    """Works on the latest request, beginning with ``first``, and after that on the one ahead.

    Optimising takes a while, and the inference server may be absent. When there is no other
    strategy that could run meanwhile, a simple one stands in.
    """

    def __init__(
        self, base: Game, first: Request, tuner: Tuner, client: TourClient, rng: np.random.Generator
    ) -> None:
        self._base, self._tuner, self._client, self._rng = base, tuner, client, rng
        self._worker, self._helper = ThreadPoolExecutor(1), ThreadPoolExecutor(1)
        self._request = self._last_good = first
        self._ahead: _Job | None = None
        self._stand_in: Future[Plan] | None = None
        self._stand_in_at = time.monotonic() + first.options.start_wait
        known, row = tuner.known(first), ALGORITHMS[first.settings.algorithm]
        if row.uses_network or (row.optimised and not known):
            simple = STAND_IN
            if row.uses_network:
                simple = candidates(first.game.without_docks, first.settings)[0]
            self._stand_in = self._worker.submit(self._build, first.game, simple)
        self._job: _Job | None = self._start(first, known)

    @property
    def game(self) -> Game:
        """The game that was asked for last. Every plan that is taken is for it."""
        return self._request.game

    @property
    def options(self) -> PlannerOptions:
        """The options that were asked for last, unless they have failed."""
        return self._request.options

    @property
    def settings(self) -> Settings:
        """What those options ask for."""
        return self._request.settings

    @property
    def asked(self) -> Settings | None:
        """The settings that were asked for, until their plan has been taken."""
        return self._job.request.settings if self._job else None

    @property
    def progress(self) -> int:
        """How far the work on them has come, in percent."""
        return self._job.percent if self._job else 100

    def is_ready_for(self, game: Game) -> bool:
        """Whether the work for the present game, or for the one that is expected, is done."""
        if game is self.game:
            return self._job is None
        return bool(self._ahead and self._ahead.request.game is game and self._ahead.plan.done())

    def request(self, options: PlannerOptions) -> None:
        """Start on the strategy that ``options`` ask for, in place of any other."""
        self._submit(Request(self.game, options, options.settings(self._base)))

    def change_game(self, game: Game) -> None:
        """Start on the same kind of strategy for another situation."""
        self._stand_in = None
        self._submit(self._request._replace(game=game))

    def need_stand_in(self) -> None:
        """Note that the strategy in hand will not do until the next one is ready."""
        if self._stand_in is None:
            self._stand_in = self._helper.submit(self._build, self.game, STAND_IN)
            self._stand_in_at = time.monotonic() + max(_CHANGE_WAIT, self.options.start_wait)

    def look_ahead(self, game: Game) -> None:
        """Prepare for a game that will be asked for later, unless there is other work."""
        request = self._request._replace(game=game)
        if self._job or game is self.game or (self._ahead and self._ahead.request == request):
            return
        if self._ahead:
            self._ahead.abandon()
        self._ahead = self._start(request, self._tuner.known(request))

    def take(self) -> Plan | None:
        """A plan that has become ready. If the work on it failed, this raises that error."""
        if self._job and self._job.plan.done():
            job, self._job = self._job, None
            try:
                plan = job.plan.result()
            except PatrolError:
                self._take_back()
                raise
            self._last_good, self._stand_in = job.request, None
            self._tuner.start = plan.settings.solution or self._tuner.start
            return plan
        if self._stand_in and self._stand_in.done() and time.monotonic() >= self._stand_in_at:
            ready, self._stand_in = self._stand_in, None
            return ready.result()
        return None

    def close(self) -> None:
        """Ask the work to stop. A solver that is running finishes first."""
        for job in filter(None, (self._job, self._ahead)):
            job.abandon()
        self._job = self._ahead = None
        for executor in (self._worker, self._helper):
            executor.shutdown(wait=False, cancel_futures=True)

    def _take_back(self) -> None:
        """Return to the last options that worked. They may have work left to do."""
        good, self._stand_in_at = self._last_good._replace(game=self.game), 0.0
        if good != self._request:
            self._submit(good)

    def _submit(self, request: Request) -> None:
        expected = self._ahead if self._ahead and self._ahead.request == request else None
        for job in (self._job, self._ahead):
            if job and job is not expected:
                job.abandon()
        self._request, self._ahead = request, None
        self._job = expected or self._start(request, self._tuner.known(request))

    def _start(self, request: Request, known: Settings | None) -> _Job:
        job = _Job(request, known)
        job.plan = self._worker.submit(self._prepare, job)
        return job

    def _build(self, game: Game, settings: Settings) -> Plan:
        tours = RemoteTours(self._client)
        return Plan(settings, make_strategy(game, settings, self._rng, tours), tours)

    def _prepare(self, job: _Job) -> Plan:
        tours = PatientTours(self._client, job.stop_if_abandoned)
        tuned = self._tuner.tune(job.request, job.known, job.progress, tours)
        plan = self._build(job.request.game, tuned)
        plan.tours.wait_until_stocked(job.stop_if_abandoned)
        return plan
