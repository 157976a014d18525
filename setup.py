"""Installs the library and psg-patrol, without ROS. The nodes need a colcon build."""

from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_packages, setup

package = ElementTree.parse(Path(__file__).with_name("package.xml"))
FOLDERS = ("config", "config/maps", "config/sites")
CONFIG = {"psg_patrol." + folder.replace("/", "."): folder for folder in FOLDERS}

setup(
    name="psg_patrol",
    version=package.findtext("version"),
    description=package.findtext("description"),
    license=package.findtext("license"),
    python_requires=">=3.10",
    packages=[*find_packages(include=["psg_patrol*"]), *CONFIG],
    package_dir=CONFIG,
    package_data={"": ["py.typed", "*.npz", "*.png", "*.rviz", "*.xml", "*.yaml"]},
    install_requires=[
        "matplotlib>=3.5",
        "numba>=0.55,!=0.58.0",
        "numpy>=1.21",
        "Pillow>=9.0",
        "PyYAML>=5.4",
        "scipy>=1.8",
        "tqdm>=4.57",
    ],
    extras_require={"gpn": ["torch>=2.0"]},
    entry_points={"console_scripts": ["psg-patrol = psg_patrol.cli.main:main"]},
)
