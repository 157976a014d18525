"""Latitude and longitude as metres on a local plane, x east and y north, and back."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError
from psg_patrol.floor.sites import LATITUDE_RANGE, LONGITUDE_RANGE
from psg_patrol.game import Layout
from psg_patrol.values import number

if TYPE_CHECKING:
    from pyproj import Proj

MAX_REACH = 500_000.0
"""In metres from the centre. Out to here, the plane shortens distances by at most 0.3%."""

PLANE_FRAME = "local_enu"
"""Such a plane is not a robot's map, so its frame has another name."""


def checked_degrees(latitude: float, longitude: float) -> None:
    """Refuse what is no place on Earth."""
    number("latitude", latitude, LATITUDE_RANGE)
    number("longitude", longitude, LONGITUDE_RANGE)


def earth_points(degrees: Floats) -> Floats:
    """Rows of latitude and longitude as points in space, in metres from the Earth's centre."""
    from pyproj import Transformer

    to_space = Transformer.from_pipeline("+proj=cart +ellps=WGS84")
    latitudes, longitudes = degrees.T.tolist()
    return np.array(to_space.transform(longitudes, latitudes, [0.0] * len(degrees))).T


def reach_from_median(points: Floats) -> Floats:
    """Each point's distance from the middle of most of them."""
    reach: Floats = np.linalg.norm(points - np.median(points, axis=0), axis=1)
    return reach


def _level_at(latitude: float, longitude: float) -> Proj:
    from pyproj import Proj

    return Proj(proj="ortho", lat_0=float(latitude), lon_0=float(longitude), ellps="WGS84")


def east_and_north(degrees: Floats, count: int | None = None) -> tuple[Floats, tuple[float, float]]:
    """Project rows of latitude and longitude onto the plane that is level at their centre.

    Args:
        count: only so many of the first rows decide where the centre is.

    Returns:
        The points, whose mean is 0, 0, and the latitude and longitude of that place.
    """
    from pyproj import Geod

    x, y, z = earth_points(degrees[:count]).mean(axis=0)
    latitude = np.arctan2(z, np.hypot(x, y) * (1 - Geod(ellps="WGS84").es))
    plane = _level_at(np.degrees(latitude), np.degrees(np.arctan2(y, x)))
    points = np.array(plane(degrees[:, 1].tolist(), degrees[:, 0].tolist())).T
    middle = points[:count].mean(axis=0)
    longitude, latitude = plane(float(middle[0]), float(middle[1]), inverse=True)
    return points - middle, (latitude, longitude)


def to_degrees(points: Any, origin: tuple[float, float]) -> Floats:
    """The latitude and longitude of each row of x and y, on the plane with that ``origin``."""
    east, north = np.asarray(points, dtype=float).reshape(-1, 2).T.tolist()
    longitudes, latitudes = _level_at(*origin)(east, north, inverse=True)
    degrees: Floats = np.array([latitudes, longitudes]).T
    if not np.isfinite(degrees).all():
        raise PatrolError("a site is too far from the origin to lie on the Earth; check x and y")
    return degrees


def projected(layout: Layout) -> Layout:
    """Turn sites whose x and y hold latitude and longitude into metres."""
    degrees = np.array([(site.x, site.y) for site in layout.sites])
    reach = reach_from_median(earth_points(degrees))
    if reach.max() > MAX_REACH:
        raise PatrolError(
            f"site '{layout.sites[int(reach.argmax())].name}' is {reach.max() / 1000:,.0f} km "
            "from the others; check its latitude and longitude"
        )
    points, origin = east_and_north(degrees, layout.site_count)  # a new dock moves no site
    sites = [replace(site, x=x, y=y) for site, (x, y) in zip(layout.sites, points, strict=True)]
    return replace(layout, sites=sites, frame=PLANE_FRAME, origin=origin)
