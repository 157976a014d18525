"""Guards for the hot loops: the modules with a ``.pxd`` beside them, which the build compiles."""

from __future__ import annotations

import logging
import zlib
from pathlib import Path
from typing import Any

import numpy as np


def checked(
    values: Any, dtype: Any, shape: tuple[int, ...], within: range | None = None
) -> np.ndarray[Any, Any]:
    """``values`` as a contiguous array, copied only if need be. Compiled loops check no index.

    Args:
        within: the range that all values must lie in, for those that serve as indices.
    """
    array: np.ndarray[Any, Any] = np.ascontiguousarray(values, dtype)
    if array.shape != shape:
        raise ValueError(f"expected an array of shape {shape}, not {array.shape}")
    if within is None or not array.size:
        return array
    if array.min() < within.start or array.max() >= within.stop:
        raise ValueError(f"expected values from {within.start} to {within.stop - 1}")
    return array


def warn_if_stale(compiled_file: str, checksum: int) -> None:
    """Each compiled module calls this as it loads, with the checksum of the source it came from."""
    compiled = Path(compiled_file)
    source = compiled.with_name(compiled.name.partition(".")[0] + ".py")
    if source.is_file() and zlib.crc32(source.read_bytes()) != checksum:
        logging.getLogger(__name__).warning(
            "%s has changed since it was compiled, and the old code runs. Build again.", source
        )
