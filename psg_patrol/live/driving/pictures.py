"""A camera's frames as files, for the example task."""

from __future__ import annotations

import io
import itertools
import re
from datetime import datetime, timezone
from pathlib import Path

import numpy as np

from psg_patrol.errors import PatrolError, listing
from psg_patrol.formats.text.files import replacing

_MODES = {
    "rgb8": ("RGB", "RGB"),
    "bgr8": ("RGB", "BGR"),
    "8UC3": ("RGB", "BGR"),
    "rgba8": ("RGB", "RGBX"),
    "bgra8": ("RGB", "BGRX"),
    "mono8": ("L", "L"),
    "8UC1": ("L", "L"),
    "mono16": ("I;16", "I;16"),
    "16UC1": ("I;16", "I;16"),
}
"""By the encoding: Pillow's mode, and the order of the bytes."""

_ENDINGS = {b"\xff\xd8\xff": "jpg", b"\x89PNG": "png"}

_LONGEST_SITE = 50
"""Characters. Each may take four of the 255 bytes of a file's name."""


def as_png(data: bytes, encoding: str, size: tuple[int, int], step: int, big_endian: bool) -> bytes:
    """The PNG file of a raw image, whose rows are ``step`` bytes apart."""
    from PIL import Image

    if encoding not in _MODES:
        raise PatrolError(f"cannot save an image in {encoding!r}; use {listing(_MODES)}")
    mode, order = _MODES[encoding]
    if 0 in size or size[0] > step or len(data) < step * size[1]:
        raise PatrolError("the image's data does not match its size")
    if mode == "I;16" and big_endian:
        data = np.frombuffer(data, np.uint16, len(data) // 2).byteswap().tobytes()
    file = io.BytesIO()
    try:
        Image.frombytes(mode, size, data, "raw", order, step).save(file, "PNG", compress_level=1)
    except ValueError:
        raise PatrolError("the image's data does not match its size") from None
    return file.getvalue()


def save_picture(folder: Path, site: str, seconds: float, file: bytes) -> Path:
    """Write a JPEG or PNG file, named by the site and the time in UTC. None is overwritten."""
    ending = next((ending for mark, ending in _ENDINGS.items() if file.startswith(mark)), None)
    if ending is None:
        raise PatrolError("the compressed image is neither JPEG nor PNG")
    name = re.sub(r"[\W_]+", "_", site)[:_LONGEST_SITE].strip("_") or "site"
    stem = f"{name}_{datetime.fromtimestamp(seconds, timezone.utc):%Y%m%dT%H%M%SZ}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        stems = itertools.chain([stem], (f"{stem}_{count}" for count in itertools.count(2)))
        path = next(p for each in stems if not (p := folder / f"{each}.{ending}").exists())
    except OSError as error:
        raise PatrolError(f"{folder}: cannot be written: {error.strerror}") from None
    with replacing(path, binary=True) as stream:
        stream.write(file)
    return path
