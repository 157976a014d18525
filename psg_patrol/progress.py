"""The progress bar of long runs."""

from __future__ import annotations

import sys
from typing import Any

from tqdm import tqdm


def progress_bar(total: int, unit: str, done: int = 0) -> Any:
    """A tqdm bar on standard error. It redraws seldom if that is not a terminal."""
    interval = 0.2 if sys.stderr.isatty() else 30
    return tqdm(total=total, initial=done, unit=unit, mininterval=interval, maxinterval=60)
