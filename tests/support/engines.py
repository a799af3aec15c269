"""Runs models on the installed engine and on the interpreted source, to compare the two."""

import json
import os
import subprocess
import sys
from pathlib import Path

import queuewright as qw

ROOT = Path(__file__).resolve().parents[2]


def installed_results(paths):
    """Each model's statistics after one replication, as text that tells any two floats apart."""
    found = {}
    for path in paths:
        results = qw.run(qw.load(path), replications=1)
        found[str(path)] = {name: repr(results[name].estimate) for name in results}
    return found


def interpreted_results(paths):
    """The same, from a process that imports the source tree."""
    process = subprocess.run(
        [sys.executable, "-P", __file__, *map(str, paths)],
        env=os.environ | {"PYTHONPATH": str(ROOT / "engine")},
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
    return json.loads(process.stdout)


if __name__ == "__main__":
    assert qw.engine_kind() == "interpreted", "a compiled module has strayed into the source tree"
    json.dump(installed_results(sys.argv[1:]), sys.stdout)
