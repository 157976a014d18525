"""Installs the library and psg-patrol, without ROS. The nodes need a colcon build."""

import os
import runpy
import sys
import tempfile
from pathlib import Path
from xml.etree import ElementTree

from setuptools import Extension, find_packages, setup
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, CompileError, ExecError, PlatformError

ROOT = Path(__file__).absolute().parent
FOLDERS = ("config", "config/maps", "config/sites")
CONFIG = {"psg_patrol." + folder.replace("/", "."): folder for folder in FOLDERS}
ASSETS = "psg_patrol.report.pages.assets"

package = ElementTree.parse(ROOT / "package.xml")
hot_loops = runpy.run_path(str(ROOT / "cmake" / "hot_loops.py"))


def requirements(name: str) -> list[str]:
    """The lines of a list in scripts/requirements, without comments."""
    text = (ROOT / "scripts" / "requirements" / f"{name}.txt").read_text(encoding="utf-8")
    lines = (line.partition("#")[0].strip() for line in text.splitlines())
    return [line for line in lines if line]


class BuildHotLoops(build_ext):
    """Compiles afresh on all cores, or leaves the loops as Python if there are no tools."""

    def finalize_options(self) -> None:
        """A file's date does not tell whether Cython or the flags have changed."""
        super().finalize_options()
        self.force, self.parallel = True, os.cpu_count()

    def run(self) -> None:
        """First remove what an earlier build left, which would hide the source."""
        for old in Path(ROOT if self.inplace else self.build_lib).glob("psg_patrol/**/*.so"):
            old.unlink()
        super().run()

    def build_extensions(self) -> None:
        """Build all, or none."""
        if obstacle := self._obstacle():
            self.warn(f"the hot loops stay plain Python, and are far slower: {obstacle}")
            self.extensions = self.distribution.ext_modules = []
        super().build_extensions()

    def build_extension(self, extension: Extension) -> None:
        """Translate in a process of its own, since Cython is not made for threads."""
        c_file = str(Path(self.build_temp, f"{extension.name.rpartition('.')[2]}.c"))
        extension.sources = [c_file]
        try:
            self.spawn([sys.executable, hot_loops["__file__"], "translate", extension.name, c_file])
            super().build_extension(extension)
        except (CCompilerError, ExecError) as error:
            raise CompileError(
                f"could not compile the hot loop {extension.name}; see above. To install without "
                "compiling, and plan far more slowly, set PSG_COMPILE=0"
            ) from error

    def _obstacle(self) -> str | None:
        if reason := hot_loops["obstacle"]():
            return reason
        with tempfile.TemporaryDirectory() as folder:
            probe = Path(folder, "probe.c")
            probe.write_text("#include <Python.h>\n", encoding="utf-8")
            try:
                self.compiler.compile([str(probe)], output_dir=folder)
            except (CCompilerError, PlatformError, OSError):
                return "install a C compiler and Python's headers (Debian: gcc and python3-dev)"
        return None


setup(
    name="psg_patrol",
    version=package.findtext("version"),
    description=package.findtext("description"),
    license=package.findtext("license"),
    python_requires=">=3.10",
    packages=[*find_packages(include=["psg_patrol*"]), ASSETS, *CONFIG],
    package_dir=CONFIG,
    package_data={"": ["py.typed", "*.css", "*.js", "*.npz", "*.png", "*.rviz", "*.xml", "*.yaml"]},
    ext_modules=[
        Extension(name, [], extra_compile_args=hot_loops["FLAGS"])
        for name in hot_loops["modules"]()
    ],
    cmdclass={"build_ext": BuildHotLoops},
    install_requires=requirements("run"),
    extras_require={name: requirements(name) for name in ("bag", "gpn")},
    entry_points={"console_scripts": ["psg-patrol = psg_patrol.cli.main:main"]},
)
