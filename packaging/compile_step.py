"""Compiles the engine's hot modules with mypyc while a wheel is built.

A module asks for it with the line `# mypyc: compile`. The wheel is pure Python when there is no
working C compiler or QUEUEWRIGHT_INTERPRETED=1. Any other failure stops the build.
"""

import hashlib
import os
import shutil
import sys
import sysconfig
from importlib.metadata import version
from pathlib import Path
from typing import Any

from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext
from setuptools.errors import BaseError, CCompilerError

from tuning import tuned

MARKER = "# mypyc: compile"
ENGINE = Path("engine")

# Fused multiply-adds round differently from the interpreter; MSVC makes none by default.
# A warning that is new in some compiler is no reason to refuse an install.
UNIX_FLAGS = ["-ffp-contract=off", "-fno-plt", "-Wno-error"]

# Other packages' types are left out, so that their releases cannot change or break the build.
MYPY_OPTIONS = [
    "--config-file=",
    "--no-site-packages",
    "--ignore-missing-imports",
    "--follow-imports=silent",
    "--explicit-package-bases",
]


def wheel_arguments(scratch: Path) -> dict[str, Any]:
    """What `setup` needs to build a wheel, writing only in `scratch`."""
    options = {
        "build": {"build_base": str(scratch / "build"), "parallel": os.cpu_count()},
        "egg_info": {"egg_base": str(scratch)},
    }
    if os.environ.get("QUEUEWRIGHT_INTERPRETED") == "1":
        return {"options": options}
    if not has_compiler(scratch):
        print("No working C compiler: the engine will be interpreted.", file=sys.stderr)
        return {"options": options}
    return {
        "options": options,
        "ext_modules": translate(scratch, not sysconfig.get_platform().startswith("win")),
        "cmdclass": {"build_ext": CachingBuild},
    }


def hot_modules() -> list[str]:
    return [
        path.as_posix()
        for path in sorted(ENGINE.rglob("*.py"))
        if MARKER in path.read_text(encoding="utf-8").splitlines()
    ]


def has_compiler(scratch: Path) -> bool:
    """Whether a trivial extension builds, which takes a compiler, a linker and Python's headers."""
    source = scratch / "probe.c"
    source.write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
    command = build_ext(Distribution({"ext_modules": [Extension("probe", [str(source)])]}))
    command.build_lib = command.build_temp = str(scratch / "probe")
    try:
        command.ensure_finalized()
        command.run()
    except (BaseError, CCompilerError, OSError):
        return False
    return True


def translate(scratch: Path, is_for_gcc: bool) -> list[Any]:
    """Turn the hot modules into C: one shared library, and a stub that loads it for each."""
    from mypyc.build import mypycify

    os.environ["MYPYPATH"] = str(ENGINE)
    extensions = mypycify(
        [*MYPY_OPTIONS, f"--cache-dir={scratch / 'mypy'}", *hot_modules()],
        opt_level="3",
        debug_level="0",
        group_name="queuewright._engine",
        target_dir=str(scratch / "c"),
    )
    for path in (scratch / "c").rglob("__native*.c"):
        path.write_text(tuned(path.read_text(encoding="utf-8"), is_for_gcc), encoding="utf-8")
    if is_for_gcc:
        for extension in extensions:
            extension.extra_compile_args = [*extension.extra_compile_args, *UNIX_FLAGS]
    return extensions


class CachingBuild(build_ext):
    """Reuses a library from the folder QUEUEWRIGHT_BUILD_CACHE if its C source is unchanged."""

    def build_extension(self, ext: Extension) -> None:
        cache = os.environ.get("QUEUEWRIGHT_BUILD_CACHE")
        if not cache:
            super().build_extension(ext)
            return
        target = Path(self.get_ext_fullpath(ext.name))
        kept = Path(cache, ext.name, _digest(ext))
        if kept.exists():
            target.parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(kept, target)
            return
        super().build_extension(ext)
        shutil.rmtree(kept.parent, ignore_errors=True)
        kept.parent.mkdir(parents=True, exist_ok=True)
        Path(shutil.copy(target, kept.with_suffix(".part"))).replace(kept)


def _digest(extension: Extension) -> str:
    tools = [sys.version, sysconfig.get_platform(), version("mypy")]
    flags = [os.environ.get(name) for name in ("CC", "CFLAGS", "LDFLAGS")]
    digest = hashlib.sha256(repr([tools, flags, extension.extra_compile_args]).encode())
    for path in map(Path, sorted([*extension.sources, *extension.depends], key=str)):
        # Headers that are listed but not here come with mypy, whose version stands for them.
        if path.exists():
            digest.update(path.read_bytes())
    return digest.hexdigest()
