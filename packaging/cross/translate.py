"""Run by the Windows Python, since mypyc's C depends on the Python that writes it.

`python -m cross.translate FOLDER` writes the C there, and lists the libraries to build from it.
"""

import json
import sys
from pathlib import Path

from compile_step import translate

if __name__ == "__main__":
    folder = Path(sys.argv[1])
    listed = [
        {"name": one.name, "sources": one.sources, "includes": one.include_dirs}
        for one in translate(folder, is_for_gcc=True)
    ]
    (folder / "libraries.json").write_text(json.dumps(listed), encoding="utf-8")
