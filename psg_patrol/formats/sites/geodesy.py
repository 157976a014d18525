"""Latitude and longitude as metres on a local plane."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.game import Layout
from psg_patrol.values import Range, number

_WGS84_RADIUS = 6_378_137.0
_WGS84_ECCENTRICITY_SQUARED = 6.69437999014e-3
MAX_REACH = 500_000.0
"""In metres from the centre. Out to here, the plane shortens distances by at most 0.3%."""


PLANE_FRAME = "local_enu"
"""Such a plane is not a robot's map, so its frame has another name."""


def checked_degrees(latitude: float, longitude: float) -> None:
    """Refuse what is no place on Earth."""
    number("latitude", latitude, Range(-90, 90))
    number("longitude", longitude, Range(-180, 360))


def earth_points(degrees: Floats) -> Floats:
    """Rows of latitude and longitude as points in space, in metres from the Earth's centre."""
    lat, lon = np.radians(degrees).T
    up = np.stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)], axis=1)
    radius = _WGS84_RADIUS / np.sqrt(1 - _WGS84_ECCENTRICITY_SQUARED * np.sin(lat) ** 2)
    points: Floats = radius[:, None] * up * [1, 1, 1 - _WGS84_ECCENTRICITY_SQUARED]
    return points


def reach_from_median(points: Floats) -> Floats:
    """Each point's distance from the middle of most of them."""
    reach: Floats = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    return reach


def east_and_north(points: Floats) -> Floats:
    """Project points in space onto the plane that is level at their centre."""
    x, y, z = centre = points.mean(axis=0)
    lat = np.arctan2(z, np.hypot(x, y) * (1 - _WGS84_ECCENTRICITY_SQUARED))
    lon = np.arctan2(y, x)
    east = [-np.sin(lon), np.cos(lon), 0]
    north = [-np.sin(lat) * np.cos(lon), -np.sin(lat) * np.sin(lon), np.cos(lat)]
    plane: Floats = (points - centre) @ np.array([east, north]).T
    return plane


def projected(layout: Layout) -> Layout:
    """Turn sites whose x and y hold latitude and longitude into metres."""
    points = earth_points(np.array([(site.x, site.y) for site in layout.sites]))
    reach = reach_from_median(points)
    if reach.max() > MAX_REACH:
        raise PatrolError(
            f"site '{layout.sites[int(reach.argmax())].name}' is {reach.max() / 1000:,.0f} km "
            "from the others; check its latitude and longitude"
        )
    places = zip(layout.sites, east_and_north(points), strict=True)
    sites = [replace(site, x=x, y=y) for site, (x, y) in places]
    return replace(layout, sites=sites, frame=PLANE_FRAME)
