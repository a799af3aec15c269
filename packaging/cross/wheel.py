"""The compiled Windows wheel: a pure wheel, with libraries that mingw builds from mypyc's C."""

import json
import os
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PureWindowsPath
from typing import Any

from cross.stand_ins import GCC
from cross.wine import PYTHON, PYTHON_HOME, PYTHON_VERSION, ROOT, WORK, Wine, on_windows

_TAG = f"cp{PYTHON_VERSION.replace('.', '')}"
_SCRATCH = WORK / "wheel"
# Fused multiply-adds round differently from the interpreter, and Python's C counts on wrapping.
_FLAGS = ["-O3", "-ffp-contract=off", "-fwrapv", "-w", "-DNDEBUG", "-DMS_WIN64", "-D_UCRT"]
_FLAGS += ["-fno-builtin-sin", "-fno-builtin-cos"]  # or the two become mingw's sincos
# These must be Windows' own, as the interpreter's are. mingw has others, which round differently.
_MATHEMATICS = """
    acos asin atan atan2 cos cosh exp exp2 expm1 fmod log log10 log1p log2 pow sin sinh tan tanh
"""
# Small parts of these are linked into each library.
_NOTICES = {"mingw-w64": "mingw-w64-common", "libgcc": "gcc-mingw-w64-base"}


def build(wine: Wine, settings: dict[str, Any]) -> Path:
    shutil.rmtree(_SCRATCH, ignore_errors=True)
    _SCRATCH.mkdir()
    wine.pip("install", "--no-warn-script-location", "wheel", *settings["build-system"]["requires"])
    options = ["--no-deps", "--no-build-isolation", "--wheel-dir"]
    wine.pip("wheel", *options, _SCRATCH, ROOT, QUEUEWRIGHT_INTERPRETED="1")
    [pure] = _SCRATCH.glob("*.whl")
    contents = _SCRATCH / "contents"
    shutil.unpack_archive(pure, contents, "zip")

    print("Translating the engine to C...", flush=True)
    path = on_windows(ROOT / "packaging")
    wine.run(PYTHON, "-B", "-m", "cross.translate", _SCRATCH, PYTHONPATH=path)
    print("Compiling it...", flush=True)
    _compile(wine, json.loads((_SCRATCH / "libraries.json").read_bytes()), contents)

    [about] = contents.glob("*.dist-info")
    for name, package in _NOTICES.items():
        shutil.copy(f"/usr/share/doc/{package}/copyright", about / "licenses" / f"{name}.txt")
    tags = f"{_TAG}-{_TAG}-win_amd64"
    description = (about / "WHEEL").read_text(encoding="utf-8").replace("py3-none-any", tags)
    (about / "WHEEL").write_text(description.replace("lib: true", "lib: false"), encoding="utf-8")
    (ROOT / "dist").mkdir(exist_ok=True)
    wine.run(PYTHON, "-I", "-m", "wheel", "pack", "--dest-dir", ROOT / "dist", contents)
    shutil.rmtree(_SCRATCH)
    return path_of(settings)


def path_of(settings: dict[str, Any]) -> Path:
    return (
        ROOT / "dist" / f"queuewright-{settings['project']['version']}-{_TAG}-{_TAG}-win_amd64.whl"
    )


def _compile(wine: Wine, libraries: list[dict[str, Any]], contents: Path) -> None:
    # Python uses Windows' universal C library, and mingw an older one unless it is told otherwise.
    specs = _SCRATCH / "ucrt.specs"
    specs.write_text(wine.on_linux(GCC, "-dumpspecs").replace("-lmsvcrt", "-lucrt"))
    definition, mathematics = _SCRATCH / "mathematics.def", _SCRATCH / "mathematics.a"
    lines = ["LIBRARY api-ms-win-crt-math-l1-1-0.dll", "EXPORTS", *_MATHEMATICS.split()]
    definition.write_text("\n".join(lines))
    wine.on_linux(GCC.replace("gcc", "dlltool"), "-d", definition, "-l", mathematics)
    linked = [PYTHON_HOME / f"python{_TAG[2:]}.dll", mathematics]

    def compile_one(library: dict[str, Any]) -> None:
        target = contents / f"{library['name'].replace('.', '/')}.{_TAG}-win_amd64.pyd"
        folders = [PYTHON_HOME / "include", *map(_on_linux, library["includes"])]
        options = [*_FLAGS, *(f"-I{folder}" for folder in folders), f"-specs={specs}"]
        inputs = [*map(_on_linux, library["sources"]), *linked]
        wine.on_linux(GCC, "-shared", "-s", "-static-libgcc", *options, "-o", target, *inputs)

    with ThreadPoolExecutor(os.cpu_count()) as threads:
        list(threads.map(compile_one, libraries))


def _on_linux(name: str) -> Path:
    path = PureWindowsPath(name)
    return Path("/", *path.parts[1:]) if path.drive else ROOT / path.as_posix()
