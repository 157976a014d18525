"""Where a command writes its result."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import IO

from psg_patrol.errors import PatrolError
from psg_patrol.formats.sites.graphs.graphml import format_graphml
from psg_patrol.formats.sites.sites_yaml import format_sites_yaml
from psg_patrol.formats.text.files import replacing
from psg_patrol.game import Layout
from psg_patrol.shipped import sites_path

_MOST_EDGES = 50_000
"""More would pass the limit on a file's values, and could not be read back."""


def open_output(name: str, source: str) -> AbstractContextManager[IO[str]]:
    """Open the output called ``name``, or stdout for ``-``. It may not be the input ``source``."""
    path = Path(name)
    if path.exists() and path.samefile(sites_path(source)):
        raise PatrolError(f"{path}: is the input; write to another file")
    return nullcontext(sys.stdout) if name == "-" else replacing(path)


def write_sites(layout: Layout, name: str, source: str) -> None:
    """Write our YAML, or GraphML if the output called ``name`` ends in that."""
    suffix = Path(name).suffix.lower()
    if suffix not in ("", ".yaml", ".yml", ".graphml"):
        raise PatrolError(
            f"{name}: the output is YAML or GraphML; end its name with .yaml or .graphml"
        )
    if len(layout.edges or ()) + len(layout.measured) > _MOST_EDGES:
        raise PatrolError(
            f"{source}: has over {_MOST_EDGES:,} edges, too many for a sites file; use it as it is"
        )
    write = format_graphml if suffix == ".graphml" else format_sites_yaml
    with open_output(name, source) as stream:
        stream.write(write(layout, None if name == "-" else Path(name).parent))
