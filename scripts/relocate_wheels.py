"""Point the ROS 2 wheels' CMake files at this venv's Python and NumPy, not their packager's."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy

FOLDERS = {
    r'/opt/python/[^";]*/include/python[\d.]+': sysconfig.get_path("include"),
    r'/opt/python/[^";]*/numpy/_?core/include': numpy.get_include(),
}

for path in Path(sys.prefix, "share").glob("*/cmake/*.cmake"):
    before = after = path.read_text(encoding="utf-8")
    for pattern, folder in FOLDERS.items():
        after = re.sub(pattern, folder, after)
    if after != before:
        path.write_text(after, encoding="utf-8")
