"""A limit on the rate of something, which lets short bursts through."""

from __future__ import annotations

import time


class RateLimit:
    """Grows by ``rate`` each real second, and holds up to ``seconds`` of that."""

    def __init__(self, rate: float, seconds: float) -> None:
        self._rate, self._most = rate, rate * seconds
        self._left, self._at = self._most, time.monotonic()

    def spend(self, amount: float) -> bool:
        """Take ``amount`` if there is that much, and say whether there was."""
        now = time.monotonic()
        self._left, self._at = min(self._most, self._left + self._rate * (now - self._at)), now
        enough = amount <= self._left
        if enough:
            self._left -= amount
        return enough
