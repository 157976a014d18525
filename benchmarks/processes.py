"""Measuring a whole process."""

import os
import subprocess
import sys
import time
from typing import IO


def measure(command: list[str], folder: str, output: IO[str] | None = None) -> tuple[str, str]:
    """Its time in seconds, and its peak memory in megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen(command, cwd=folder, stdout=output or subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"{command} failed")
    return f"{time.perf_counter() - began:.2f}", f"{usage.ru_maxrss / 1024:.0f}"
