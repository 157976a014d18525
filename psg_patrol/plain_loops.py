"""What a hot loop imports where it runs as plain Python. Loading this gives the one warning.

The build replaces that import by the same names from Cython and C, so a compiled loop never
loads this module, and a plain one needs no Cython.
"""

import logging
from contextlib import nullcontext
from math import exp, log
from math import inf as INFINITY

from numpy import hypot  # C's, which math.hypot may differ from in the last bit

__all__ = ["INFINITY", "exp", "hypot", "log", "nogil"]

nogil = nullcontext()
"""A compiled loop lets other threads run during ``with nogil``."""

logging.getLogger(__name__).warning(
    "The hot loops are not compiled: planning gives the same patrols, but about 100 times more "
    "slowly. Run `rosdep install` and `colcon build --cmake-force-configure`, or install a C "
    "compiler and Python's headers and run `pip install .`; then start from outside the source "
    "folder."
)
