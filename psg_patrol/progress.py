"""The progress bar of long runs."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from tqdm import tqdm


def progress_bar(total: int, unit: str, done: int = 0) -> Any:
    """A tqdm bar on standard error. It redraws seldom if that is not a terminal."""
    interval = 0.2 if sys.stderr.isatty() else 30
    return tqdm(total=total, initial=done, unit=unit, mininterval=interval, maxinterval=60)


@contextmanager
def percent_bar() -> Iterator[Callable[[int, int], None]]:
    """A function to call with the work done and the total. The bar shows only after a while."""
    layout = "{percentage:3.0f}%|{bar}| {elapsed}"
    terminal = sys.stderr.isatty()
    with tqdm(
        total=100,
        bar_format=layout,
        delay=1 if terminal else 30,
        mininterval=0.2 if terminal else 30,
        maxinterval=60,
    ) as bar:
        yield lambda done, total: bar.update(100 * done // total - bar.n)
