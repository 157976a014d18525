"""Compiles hot loops with Numba, or leaves them as Python where Numba cannot be imported."""

from __future__ import annotations

import logging
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

try:
    import numba
except ImportError as error:
    numba = None
    logging.getLogger(__name__).warning(
        "Numba is not available (%s): planning gives the same patrols, but far more slowly. "
        "Install python3-numba, or numba from PyPI.",
        error,
    )


def jit(function: Function) -> Function:
    """Compile ``function`` on its first call, and keep the machine code on disk if possible."""
    if numba is None:
        return function
    try:
        return cast(Function, numba.njit(cache=True, nogil=True)(function))
    except RuntimeError:  # no folder that the cache can be written to
        return cast(Function, numba.njit(nogil=True)(function))
