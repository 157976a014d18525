"""What comes with the package: its version, parameter files, example sites and maps."""

from __future__ import annotations

from pathlib import Path

from psg_patrol.errors import PatrolError
from psg_patrol.values import user_path

_SITES = ("example", "office", "small")


def config_folder() -> Path:
    """The folder ``config`` of a wheel, of a colcon install, or of the source."""
    here = Path(__file__).parent
    installed = (prefix / "share" / "psg_patrol" for prefix in here.parents[:5])
    for place in (here, *installed, here.parent):
        if (place / "config" / "minimax.yaml").is_file():
            return place / "config"
    raise PatrolError("the package's config folder is missing; install psg_patrol again")


def version() -> str:
    """The version in ``package.xml``. A wheel has no such file, and carries it as metadata."""
    from importlib import metadata
    from xml.etree import ElementTree

    manifest = config_folder().parent / "package.xml"
    if manifest.is_file():
        return ElementTree.parse(manifest).findtext("version", "")
    return metadata.version("psg_patrol")


def sites_path(name: str | Path) -> Path:
    """The file called ``name``, or else the shipped sites of that name, such as ``example``."""
    path = user_path(name)
    if name in _SITES and not path.is_file():
        return config_folder() / "sites" / f"{name}.yaml"
    return path
