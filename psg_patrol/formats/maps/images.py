"""A map's image, of any kind, as pixels of eight bits."""

from __future__ import annotations

import io
import warnings
from typing import Any, NamedTuple

import numpy as np

from psg_patrol.errors import PatrolError
from psg_patrol.formats.maps.netpbm import parse_netpbm

MAX_PIXELS = 40_000_000
_IMAGE_FORMATS = ("PPM", "PNG", "BMP", "JPEG", "TIFF")


class Pixels(NamedTuple):
    """``shades`` [row, column] holds a grey, or red, green and blue."""

    shades: Any
    opaque: Any = True

    def upside_down(self) -> Pixels:
        """The rows in reverse. An image begins with its top row, and a map with its lowest."""
        return Pixels(self.shades[::-1], np.broadcast_to(self.opaque, self.shades.shape[:2])[::-1])


def parse_image(data: bytes) -> Pixels:
    """Decode the content of an image file."""
    from PIL import Image

    too_large = f"has more than {MAX_PIXELS:,} pixels; crop it, or lower its resolution"
    try:
        if netpbm := parse_netpbm(data):
            if netpbm.width * netpbm.height > MAX_PIXELS:
                raise Image.DecompressionBombError
            return Pixels(netpbm.pixels())
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data), formats=_IMAGE_FORMATS)
        if image.width * image.height > MAX_PIXELS:
            raise Image.DecompressionBombError
        image.load()
        if image.mode.startswith("I"):  # 16 bits
            return Pixels((np.asarray(image) >> 8).clip(0, 255))
        if "A" in image.mode or "transparency" in image.info:
            channels = np.asarray(image.convert("RGBA"))
            return Pixels(channels[..., :3], channels[..., 3] == 255)
        return Pixels(np.asarray(image.convert("L" if image.mode in ("1", "L", "F") else "RGB")))
    except Image.DecompressionBombError:
        raise PatrolError(too_large) from None
    except (OSError, ValueError, SyntaxError):
        raise PatrolError("is not a whole PGM, PNG, BMP, JPEG or TIFF image") from None
