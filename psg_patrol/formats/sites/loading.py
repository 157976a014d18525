"""Opening any supported sites file as a game."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.game_cache import cached_game
from psg_patrol.formats.maps.occupancy_map import read_floor_plan
from psg_patrol.formats.sites.datum import Datum
from psg_patrol.formats.sites.dispatch import read_sites_file
from psg_patrol.formats.sites.hints import AUTO, QUATERNION_ORDERS, YAW_UNITS, Hints, Notes
from psg_patrol.game import Game
from psg_patrol.shipped import sites_path
from psg_patrol.values import choice, user_path


def load_game(
    path: str | Path,
    *,
    speed: float | None = None,
    slot: float | None = None,
    max_idle: float | None = None,
    map: str | Path | None = None,
    keepout: str | Path | None = None,
    radius: float | None = None,
    visit_radius: float | None = None,
    turn_time: float | None = None,
    utility_column: str | None = None,
    name_column: str | None = None,
    datum: str | Sequence[float] | None = None,
    waypoint_group: str | None = None,
    waypoint_floor: str | float | None = None,
    waypoint_fields: str | None = None,
    yaw_unit: str = AUTO,
    quaternion_order: str = AUTO,
    break_in: float | None = None,
    usual_turn_time: float | None = None,
    cache: str | Path | None = None,
) -> Game:
    """Read a sites file, by its suffix. What is given here overrides what the file says.

    ``example``, ``office`` and ``small`` name the sites that come with the package. With a
    ``cache`` folder, the travel times and the fixed loop are worked out once for all processes.
    What was assumed, and the keys that were not used, are logged as warnings.

    Args:
        datum: the latitude and longitude of the map's origin, and maybe the heading of its x axis.
        waypoint_group: the key of the waypoints, if the file has several collections.
        waypoint_floor: the floor to read, by its name or its height; or ``all``.
        waypoint_fields: what bare numbers are, as in ``x,y,yaw``; or keys, as in ``w=yaw``.
        yaw_unit: ``rad``, ``deg``, or ``compass`` for degrees clockwise from north.
        quaternion_order: ``xyzw`` or ``wxyz``.
        usual_turn_time: the turn time for the kinds of file that cannot give one.
    """
    path = sites_path(path)
    notes = Notes()
    hints = Hints(
        utility_column=utility_column or "",
        name_column=name_column or "",
        group="" if waypoint_group is None else str(waypoint_group).strip(),
        floor="" if waypoint_floor is None else str(waypoint_floor).strip(),
        fields=waypoint_fields or "",
        yaw_unit=choice("yaw_unit", yaw_unit, YAW_UNITS),
        quaternion_order=choice("quaternion_order", quaternion_order, QUATERNION_ORDERS),
    )
    place = None if datum is None else Datum.parse(datum)
    with located(path):
        layout, map_file, masks, settled = read_sites_file(path, hints, place, notes)
    notes.tell(path)
    map_file = user_path(map) if map else map_file
    masks = [user_path(keepout)] if keepout else list(masks)
    if turn_time is None and not settled:
        turn_time = usual_turn_time
    asked: dict[str, Any] = {
        "speed": speed,
        "slot": slot,
        "max_idle": max_idle,
        "break_in": break_in,
    }
    asked |= {"radius": radius, "visit_radius": visit_radius, "turn_time": turn_time}
    with located(path):
        if masks and not map_file:
            raise PatrolError("a keep-out mask needs a map; give one")
        layout = replace(layout, **{k: value for k, value in asked.items() if value is not None})

    def work_out() -> Game:
        floor = read_floor_plan(map_file, masks) if map_file else None
        with located(path):
            return Game(replace(layout, floor=floor))

    if cache is None:
        return work_out()
    return cached_game(user_path(cache), layout, [map_file, *masks] if map_file else [], work_out)
