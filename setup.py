"""The parts of the build that pyproject.toml cannot state: finding packages, and compiling."""

import sys
import tempfile
from pathlib import Path

from setuptools import find_namespace_packages, setup

sys.path.insert(0, str(Path(__file__).resolve().parent / "packaging"))

from compile_step import wheel_arguments

FOLDERS = {
    "queuewright": "engine/queuewright",
    "queuewright_studio": "studio/queuewright_studio",
    "queuewright_resources": "resources",
}
PACKAGES = [
    *find_namespace_packages("engine", include=["queuewright", "queuewright.*"]),
    *find_namespace_packages("studio", include=["queuewright_studio", "queuewright_studio.*"]),
    "queuewright_resources",
]

# Only a wheel is compiled, and in a fresh folder. An editable install would leave libraries
# beside the source, and a reused build folder keeps deleted modules: both hide edits.
with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
    arguments = wheel_arguments(Path(scratch)) if "bdist_wheel" in sys.argv else {}
    setup(packages=PACKAGES, package_dir=FOLDERS, **arguments)
