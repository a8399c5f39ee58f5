"""Serves both pip and colcon (as an ament_python package)."""

import sys
from pathlib import Path
from xml.etree import ElementTree

from setuptools import find_namespace_packages, setup

# colcon's symlink install runs a link to this file from another folder.
ROOT = Path(__file__).resolve().parent
sys.path.insert(0, str(ROOT))

from build_support import commands, requirements  # noqa: E402

MANIFEST = ElementTree.parse(ROOT / "package.xml")
BUNDLED = [
    (f"share/rmfs_ros/{path.parent.relative_to(ROOT).as_posix()}", [path.relative_to(ROOT).as_posix()])
    for folder in ("config", "launch", "maps")
    for path in sorted((ROOT / folder).rglob("*"))
    if path.is_file() and path.suffix != ".pyc"
]

setup(
    name="rmfs_ros",
    version=MANIFEST.findtext("version"),
    description=MANIFEST.findtext("description"),
    license="Apache-2.0",
    python_requires=">=3.10",
    packages=find_namespace_packages(str(ROOT), include=["rmfs_ros", "rmfs_ros.*"]),
    package_data={"": ["*.*"]},
    data_files=[
        ("share/ament_index/resource_index/packages", ["resource/rmfs_ros"]),
        ("share/rmfs_ros", ["package.xml"]),
        *BUNDLED,
    ],
    install_requires=requirements.read("base"),
    extras_require={
        "ros": [f"{entry}; {requirements.ROS_WHEELS_MARKER}" for entry in requirements.read("ros")],
        "dev": requirements.read("dev"),
        "test": ["pytest"],  # without it, `colcon test` passes with no test
    },
    entry_points={"console_scripts": ["rmfs = rmfs_ros.cli.main:main"]},
    distclass=commands.CompiledDistribution,
    cmdclass={"install_data": commands.InstallData, "develop": commands.Develop},
    zip_safe=False,
)
