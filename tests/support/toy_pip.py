"""Stands in for pip in a toy checkout. Files in the checkout's root steer it.

Its wheel holds the engine's source and a stand-in for the compiled library.
"""

import os
import sys
import time
import zipfile
from pathlib import Path

ROOT = Path(sys.prefix).parent


def make_wheel(source, wheel, library="loads"):
    wheel.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(wheel, "w") as archive:
        for file in (source / "engine").rglob("*.py"):
            archive.write(file, file.relative_to(source / "engine").as_posix())
        if library:
            archive.writestr("queuewright/_engine.so", library)


def main(arguments):
    step = "wheel" if "wheel" in arguments else arguments[-1]
    with (ROOT / "steps").open("a") as steps:
        steps.write(f"{step}\n")
    (ROOT / f"{step}.niceness").write_text(str(os.nice(0) if hasattr(os, "nice") else ""))
    print(f"Downloading {step}", flush=True)
    for _ in range(6000):
        if not (ROOT / f"hold {step}").exists():
            break
        time.sleep(0.02)
    if (ROOT / f"fail {step}").exists():
        sys.exit((ROOT / f"fail {step}").read_text())
    if step == "wheel":
        folder, source = map(Path, arguments[-2:])
        if (ROOT / "no linker").exists():
            make_wheel(source, folder / "queuewright-1-py3-none-any.whl", library="")
        else:
            make_wheel(source, folder / "queuewright-1-cp-cp-here.whl")


if __name__ == "__main__":
    main(sys.argv[1:])
