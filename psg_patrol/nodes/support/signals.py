"""Ctrl-C and SIGTERM as a request to finish, and not as an exception."""

from __future__ import annotations

import signal
from collections.abc import Iterator
from contextlib import contextmanager

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def signals_held() -> Iterator[None]:
    """Make a process started inside keep the signals waiting until it has a StopRequest."""
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _SIGNALS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


class StopRequest:
    """True once one of the signals has arrived. Create it before any slow import."""

    def __init__(self) -> None:
        self._asked = False
        for number in _SIGNALS:
            signal.signal(number, self._note)
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _SIGNALS)

    def __bool__(self) -> bool:
        return self._asked

    def _note(self, number: int, frame: object) -> None:
        self._asked = True

    def ignore_more(self) -> None:
        """Keep a second Ctrl-C from killing the interpreter while it shuts down."""
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
