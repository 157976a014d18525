"""Prepares strategies in the background, so that the planner never waits for one."""

from __future__ import annotations

import threading
import time
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from psg_patrol.game import Game
from psg_patrol.live.planning.remote_tours import PatientTours, RemoteTours, TourClient
from psg_patrol.options.planning import PlannerOptions
from psg_patrol.strategies import ALGORITHMS, Settings, Strategy, make_strategy, tune
from psg_patrol.strategies.settings import STAND_IN
from psg_patrol.strategies.tuning import candidates


class Plan(NamedTuple):
    """A strategy that is ready, with nothing in its ``settings`` left at ``auto``."""

    settings: Settings
    strategy: Strategy
    tours: RemoteTours


class _Job(NamedTuple):
    asked: Settings
    plan: Future[Plan]
    abandoned: threading.Event


class Preparation:
    """Works on the latest request, beginning with ``options``.

    Optimising takes a while, and the inference server may be absent. At the start there is no
    other strategy to run meanwhile, so after ``start_wait`` a simple one stands in.
    """

    def __init__(
        self, game: Game, options: PlannerOptions, client: TourClient, rng: np.random.Generator
    ) -> None:
        self._game, self._client, self._rng = game, client, rng
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._job: _Job | None = None
        self._progress = 0
        self._stand_in: Future[Plan] | None = None
        self._stand_in_at = time.monotonic() + options.start_wait
        settings = options.settings(game)
        row = ALGORITHMS[settings.algorithm]
        if row.uses_network or (row.optimised and not settings.solution):
            simple = STAND_IN if row.optimised else candidates(game, settings)[0]
            self._stand_in = self._worker.submit(self._build, simple)
        self._submit(settings, options)

    @property
    def asked(self) -> Settings | None:
        """The settings that were asked for, until their plan has been taken."""
        return self._job.asked if self._job else None

    @property
    def progress(self) -> int:
        """How far the work on them has come, in percent."""
        return self._progress if self._job else 100

    def request(self, options: PlannerOptions) -> None:
        """Start on the strategy that ``options`` ask for, in place of any other."""
        self._submit(options.settings(self._game), options)

    def take(self) -> Plan | None:
        """A plan that has become ready. If the work on it failed, this raises that error."""
        if self._job and self._job.plan.done():
            ready, self._job = self._job.plan, None
        elif self._stand_in and self._stand_in.done() and time.monotonic() >= self._stand_in_at:
            ready = self._stand_in
        else:
            return None
        plan, self._stand_in = ready.result(), None
        return plan

    def close(self) -> None:
        """Ask the work to stop. A solver that is running finishes first."""
        self._abandon()
        self._worker.shutdown(wait=False, cancel_futures=True)

    def _submit(self, settings: Settings, options: PlannerOptions) -> None:
        self._abandon()
        abandoned, self._progress = threading.Event(), 0
        plan = self._worker.submit(self._prepare, settings, options, abandoned)
        self._job = _Job(settings, plan, abandoned)

    def _abandon(self) -> None:
        if self._job:
            self._job.abandoned.set()
            self._job.plan.cancel()
            self._job = None

    def _build(self, settings: Settings) -> Plan:
        tours = RemoteTours(self._client)
        return Plan(settings, make_strategy(self._game, settings, self._rng, tours), tours)

    def _prepare(
        self, settings: Settings, options: PlannerOptions, abandoned: threading.Event
    ) -> Plan:
        def stop_if_abandoned() -> None:
            if abandoned.is_set():
                raise CancelledError

        def progress(done: int, total: int) -> None:
            stop_if_abandoned()
            self._progress = 100 * done // total

        tuned = tune(
            self._game,
            settings,
            options.visibility,
            options.penalty,
            memory=options.memory,
            progress=progress,
            tours=PatientTours(self._client, stop_if_abandoned),
        )
        plan = self._build(tuned)
        plan.tours.wait_until_stocked(stop_if_abandoned)
        return plan
