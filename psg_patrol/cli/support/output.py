"""Where a command writes its result."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Layout
from psg_patrol.shipped import sites_path


def open_output(name: str, source: str) -> AbstractContextManager[IO[str]]:
    """Open the output called ``name``, or stdout for ``-``. It may not be the input ``source``."""
    path = Path(name)
    if path.exists() and path.samefile(sites_path(source)):
        raise PatrolError(f"{path}: is the input; write to another file")
    return nullcontext(sys.stdout) if name == "-" else replacing(path)


def write_sites(layout: Layout, name: str, source: str) -> None:
    """Write our YAML to the output called ``name``."""
    if Path(name).suffix.lower() not in ("", ".yaml", ".yml"):
        raise PatrolError(f"{name}: the output is YAML; end its name with .yaml")
    with open_output(name, source) as stream:
        stream.write(format_sites_yaml(layout, None if name == "-" else Path(name).parent))
