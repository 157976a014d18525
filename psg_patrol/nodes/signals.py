"""Ctrl-C and SIGTERM as a request to finish, and not as an exception."""

from __future__ import annotations

import signal

_SIGNALS = (signal.SIGINT, signal.SIGTERM)


class StopRequest:
    """True once one of the signals has arrived. Create it before any slow import."""

    def __init__(self) -> None:
        self._asked = False
        for number in _SIGNALS:
            signal.signal(number, self._note)

    def __bool__(self) -> bool:
        return self._asked

    def _note(self, number: int, frame: object) -> None:
        self._asked = True

    def ignore_more(self) -> None:
        """Keep a second Ctrl-C from killing the interpreter while it shuts down."""
        for number in _SIGNALS:
            signal.signal(number, signal.SIG_IGN)
