"""A small model, and records with findings of every kind, for tests of reports."""

from queuewright.charts.description import Chart, HeatMap, Mark, Series
from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.storage import Record, fingerprint
from queuewright.model.model import Model

SHOP = Model(
    {
        "format": 1,
        "title": "Shop",
        "parameters": {"clerks": 2},
        "run": {"length": 480},
        "blocks": {
            "Door": {"type": "source", "interarrival": "exponential(1.5)", "to": "Till"},
            "Till": {"type": "station", "servers": "clerks", "service": 2.125, "to": "Exit"},
            "Exit": {"type": "sink"},
        },
    }
)


def record(findings, name="Staffing", is_complete=True, model=SHOP):
    settings, when = {"type": "replications"}, "2025-03-04T10:30:00+00:00"
    return Record(
        name, settings, findings, fingerprint(model, name), is_complete, 40, 731, "9.8.7", when
    )


def everything(word):
    """Findings with `word` wherever text can go."""
    series = [
        Series(word, [0, 1, 2], [1, None, 3], style, [0, None, 2], [2, None, 4])
        for style in ("line", "points", "steps", "bars", "faint")
    ]
    marks = [Mark("x", 1, word), Mark("y", 2, word)]
    return [
        *(Text(word, tone) for tone in ("verdict", "plain", "note", "warning")),
        Table(word, [word, "Mean"], [[word, -1.25], ["none", None]], highlighted=[0]),
        Chart(word, word, word, series, marks),
        Chart(word, word, word, series, marks, [word] * 3, is_horizontal=True),
        HeatMap(word, word, word, word, [1, 2], [3, 4], [[1, None], [3, 4]]),
        Action(word, "run", {"warmup": 1}),
    ]
