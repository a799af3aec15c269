import json

import pytest

from queuewright.charts.description import Chart, Mark, Series
from queuewright.errors import QueuewrightError
from queuewright.experiments.findings import Table, Text
from queuewright.experiments.results_file import load_records, results_path
from queuewright.experiments.storage import Record


@pytest.mark.parametrize(
    "part",
    [
        Text(1),
        Table("Ragged", ["a", "b"], [[1]]),
        Table("Marked past its end", ["a"], [[1]], highlighted=[1]),
        Chart("Uneven", "x", "y", [Series("A", [1, 2], [1])]),
        Chart("Words for numbers", "x", "y", [Series("A", ["one"], [1])]),
        Chart("Not a trial", "x", "y", [Series("A", [1], [1], trials=["one"])]),
        Chart("No such series", "x", "y", [Series("A", [1], [1])], [Mark("y", 1, series=1)]),
        Chart("Too heavy", "x", "y", [Series("A", [1], [1], weight=1e9)]),
        Mark("x", 1),
    ],
)
def test_misshapen_results_are_refused_as_they_are_read(tmp_path, part):
    record = Record("Runs", {}, [part], "", True, 1, 1, "1", "2020-01-01T09:00")
    results_path(tmp_path / "a.qwm").write_text(json.dumps({"experiments": [record.to_json()]}))
    with pytest.raises(QueuewrightError, match="Run the experiments again"):
        load_records(tmp_path / "a.qwm")
