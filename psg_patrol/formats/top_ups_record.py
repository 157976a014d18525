"""A tuned way to charge as plain values for JSON, so that a restarted planner need not tune."""

from __future__ import annotations

from dataclasses import fields
from typing import Any

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game import Game
from psg_patrol.strategies import Settings
from psg_patrol.strategies.charging.joint.stop_chain import LEAVING, StopChain
from psg_patrol.strategies.charging.random_top_ups import Habit
from psg_patrol.strategies.charging.tuning import ChargingSettings, with_top_ups
from psg_patrol.values import NOT_NEGATIVE, POSITIVE, number

_COLUMNS = tuple(field.name for field in fields(StopChain))


def top_ups_record(settings: Settings) -> dict[str, Any] | None:
    """What tuning added to ``settings`` for a battery, if anything."""
    top_ups = settings.top_ups if isinstance(settings, ChargingSettings) else None
    if isinstance(top_ups, StopChain):
        return {name: getattr(top_ups, name).tolist() for name in _COLUMNS}
    return None if top_ups is None else top_ups._asdict()


def with_recorded_top_ups(settings: Settings, record: Any, game: Game) -> Settings:
    """``settings`` with a :func:`top_ups_record` that was made for them and ``game``."""
    if record is None:
        return settings
    try:
        return with_top_ups(settings, _chain(record, game) if "sites" in record else _habit(record))
    except (ValueError, TypeError, LookupError, OverflowError):
        raise PatrolError("the saved top-ups do not fit these sites; delete them") from None


def _habit(record: Any) -> Habit:
    charge, detour = (number(key, record[key], POSITIVE) for key in ("charge", "detour"))
    return Habit(charge, detour, number("lure", record["lure"], NOT_NEGATIVE))


def _chain(record: Any, game: Game) -> StopChain:
    sites = np.array(record["sites"], dtype=np.int64)
    starts, ends, charges = np.array([record[k] for k in _COLUMNS[1:-1]], dtype=np.int64)
    chain = StopChain(sites, starts, ends, charges, np.array(record["chances"], dtype=float))
    from_dock = np.isin(sites[starts], game.docks)
    fits = (
        set(game.utilities.targets) <= set(sites.tolist()) <= {LEAVING, *range(game.size)}
        and np.array_equal(np.unique(starts), np.arange(len(sites)))
        and np.array_equal(from_dock, sites[ends] == LEAVING)
        and charges[from_dock].min() > 0
        and np.allclose(np.bincount(starts, chain.chances), 1)
        and chain.chances.min() > 0
    )
    if not fits:
        raise ValueError
    return chain
