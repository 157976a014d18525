"""The datum of robot_localization: where a robot's ``map`` frame lies on the Earth."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.arrays import Floats
from psg_patrol.errors import PatrolError, located
from psg_patrol.formats.sites import geodesy
from psg_patrol.formats.sites.hints import Notes
from psg_patrol.formats.text.numerals import plain_minus
from psg_patrol.game import Layout, Site
from psg_patrol.values import Range, number


class Datum(NamedTuple):
    """The map's origin in degrees, and its x axis in radians anticlockwise from true east."""

    latitude: float
    longitude: float
    heading: float = 0.0

    @classmethod
    def parse(cls, value: Any) -> Datum:
        """Read two or three numbers, or their text."""
        parts = value
        if isinstance(value, str):
            parts = plain_minus(value).strip("[]() ").replace(",", " ").split()
        if not isinstance(parts, (Sequence, np.ndarray)) or len(parts) not in (2, 3):
            raise PatrolError(
                f"datum must be LAT,LON or LAT,LON,HEADING, such as 47.3,8.5, not {value!r}"
            )
        with located("datum"):
            place = number("latitude", parts[0]), number("longitude", parts[1])
            geodesy.checked_degrees(*place)
            heading = parts[2] if len(parts) == 3 else 0
            return cls(*place, number("the heading, in radians,", heading, Range(-6.3, 6.3)))

    def to_map(self, degrees: Floats) -> Floats:
        """The x and y of rows of latitude and longitude, as ``navsat_transform_node`` gives them.

        That node measures on the UTM grid of the datum's zone, and turns it by the heading and by
        the angle between the grid's north and true north.
        """
        from pyproj import Proj

        here, *others = geodesy.earth_points(np.vstack([self[:2], degrees]))
        if (reach := np.linalg.norm(others - here, axis=1).max()) > geodesy.MAX_REACH:
            raise PatrolError(
                f"the datum is {reach / 1000:,.0f} km from a site; give its latitude first, and "
                "then its longitude"
            )
        grid = Proj(f"{self._grid} +ellps=WGS84")
        east, north = np.array(grid(degrees[:, 1].tolist(), degrees[:, 0].tolist()))
        zero = complex(*grid(self.longitude, self.latitude))
        convergence = grid.get_factors(self.longitude, self.latitude).meridian_convergence
        turned = (east + 1j * north - zero) * np.exp(-1j * (self.heading + np.radians(convergence)))
        points: Floats = np.array([turned.real, turned.imag]).T.round(6) + 0.0  # no -0.0
        return points

    @property
    def _grid(self) -> str:
        """The standard zone, with its exceptions for Norway, Svalbard and the poles."""
        latitude, longitude = self.latitude, (self.longitude + 180) % 360 - 180
        if not -80 <= latitude < 84:
            return "+proj=ups +south" if latitude < 0 else "+proj=ups"
        zone = int((longitude + 180) // 6) + 1
        if 56 <= latitude < 64 and 3 <= longitude < 6:
            zone = 32
        elif latitude >= 72 and 0 <= longitude < 42:
            zone = 2 * int((longitude + 183) // 12) + 1
        return f"+proj=utm +zone={zone}"

    def moved(self, sites: list[Site], degrees: Floats) -> list[Site]:
        """The sites, which lie at ``degrees`` and whose yaws count from east, on the map."""
        places = zip(sites, self.to_map(degrees), strict=True)
        return [replace(site, x=x, y=y, yaw=self._turned(site.yaw)) for site, (x, y) in places]

    def _turned(self, yaw: float | None) -> float | None:
        if yaw is None or not self.heading:
            return yaw
        return math.remainder(yaw - self.heading, math.tau)


def placed(layout: Layout, datum: Datum | None, notes: Notes) -> Layout:
    """Bring a layout from its local plane into the robot's map, if there is a datum."""
    if datum is None:
        return layout
    if layout.origin is None:
        if layout.frame == geodesy.PLANE_FRAME:
            raise PatrolError(
                "has no origin, so a datum cannot place it; give the file with the latitudes and "
                "longitudes, or import that again"
            )
        notes.assume(f"x and y as they are, in the frame {layout.frame}, so the datum is not used")
        return layout
    degrees = geodesy.to_degrees([(site.x, site.y) for site in layout.sites], layout.origin)
    return replace(layout, sites=datum.moved(list(layout.sites), degrees), frame="map", origin=None)
