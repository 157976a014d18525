import re
from importlib import metadata

import pytest

from helpers import ROOT
from psg_patrol import shipped
from psg_patrol.cli.main import main


def test_the_version_is_that_of_the_manifest():
    assert f"<version>{shipped.version()}</version>" in (ROOT / "package.xml").read_text()


def test_a_wheel_takes_its_version_from_its_metadata(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "config_folder", lambda: tmp_path / "config")
    monkeypatch.setattr(metadata, "version", {"psg_patrol": "7.8.9"}.get)
    assert shipped.version() == "7.8.9"


def test_pip_and_rosdep_require_the_same_libraries():
    listed = (ROOT / "scripts" / "requirements" / "run.txt").read_text().lower()
    # rosdep has no key for tzdata itself, and python3-tz depends on it.
    debian_names = {"pillow": "pil", "pyyaml": "yaml", "tzdata": "tz"}
    for_pip = {debian_names.get(name, name) for name in re.findall(r"(?m)^\w+", listed)}
    keys = re.findall(r"<exec_depend>python3-(.+?)<", (ROOT / "package.xml").read_text())
    assert for_pip == set(keys)


def test_the_command_prints_the_version(capsys):
    with pytest.raises(SystemExit, match="0"):
        main(["--version"])
    assert capsys.readouterr().out == f"psg-patrol {shipped.version()}\n"
