"""Models whose output is a known formula of their parameters, to test comparisons on."""

from queuewright.experiments.findings import Action, Table, Text
from queuewright.experiments.session import Session
from queuewright.experiments.settings import experiment_problems
from support.models import block, line, source


def formula(y, noise="0", **parameters):
    """`y` may use `e`, one draw of `noise` that all cases of a replication share."""
    return line(
        source(times=[0]),
        block("assign")(set=[f"e = {noise}"]),
        parameters=parameters,
        variables={"e": 0},
        outputs={"y": y},
    )


def with_experiment(model, type, **settings):
    return model.with_value(("experiments", "It"), {"type": type, "statistic": "y"} | settings)


def conduct(model, type, workers=0, **settings):
    return Session(with_experiment(model, type, **settings), "It", workers).finish()


def refusal(model, type, **settings):
    [problem] = experiment_problems(with_experiment(model, type, **settings), "It")
    return str(problem)


def parts(record, kind):
    return [part for part in record.findings if isinstance(part, kind)]


def rows(record, title):
    [table] = [table for table in parts(record, Table) if table.title == title]
    return [dict(zip(table.columns, row, strict=True)) for row in table.rows]


def warnings(record):
    return " ".join(part.text for part in parts(record, Text) if part.tone == "warning")


def chosen(record):
    return next((action.values for action in parts(record, Action)), None)
