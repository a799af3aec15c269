#!/usr/bin/env python3
"""Copies icons from Material Design Icons into resources/symbols, unchanged. It needs npm.

python3 packaging/add_symbols.py NAME...
"""

import shutil
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

PACKAGE = "@mdi/svg@7.4.47"
FOLDER = Path(__file__).resolve().parent.parent / "resources" / "symbols"


def main(names: list[str]) -> None:
    npm = shutil.which("npm")
    if not names or not npm:
        sys.exit(__doc__)
    with tempfile.TemporaryDirectory() as scratch:
        if subprocess.call(
            [npm, "pack", "--silent", PACKAGE], cwd=scratch, stdout=subprocess.DEVNULL
        ):
            sys.exit(f"npm could not fetch {PACKAGE}.")
        with tarfile.open(next(Path(scratch).glob("*.tgz"))) as package:
            for name in names:
                member = f"package/svg/{name}.svg"
                drawing = package.extractfile(member) if member in package.getnames() else None
                if drawing is None:
                    sys.exit(f"{PACKAGE} has no icon called {name}.")
                (FOLDER / f"{name}.svg").write_bytes(drawing.read())


if __name__ == "__main__":
    main(sys.argv[1:])
