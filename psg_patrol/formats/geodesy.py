"""Latitude and longitude as metres on a local plane."""

from __future__ import annotations

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.game.arrays import Floats

_WGS84_RADIUS = 6_378_137.0
_WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3
_MAX_REACH = 500_000.0
"""In metres from the centre. Out to here, the plane shortens distances by at most 0.3%."""


def east_and_north(latitudes: Floats, longitudes: Floats, names: list[str]) -> Floats:
    """Project degrees onto the plane that touches the Earth at the points' centre."""
    lat, lon = np.radians(latitudes), np.radians(longitudes)
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    radius = _WGS84_RADIUS / np.sqrt(1 - _WGS84_ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    points = radius[:, None] * up * [1, 1, 1 - _WGS84_ECCENTRICITY_SQUARED]
    reach = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    if reach.max() > _MAX_REACH:
        raise PatrolError(
            f"site '{names[int(reach.argmax())]}' is {reach.max() / 1000:,.0f} km from the "
            "others; check its latitude and longitude"
        )
    x, y, z = up.mean(axis=0)
    lat0, lon0 = np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)
    east = [-np.sin(lon0), np.cos(lon0), 0]
    north = [-np.sin(lat0) * np.cos(lon0), -np.sin(lat0) * np.sin(lon0), np.cos(lat0)]
    plane: Floats = (points - points.mean(axis=0)) @ np.array([east, north]).T
    return plane
