"""The slow work on a sample. Nothing here touches a widget, so it can run on any thread."""

from dataclasses import dataclass

from queuewright.fitting import pictures
from queuewright.fitting.empirical import empirical_expression
from queuewright.fitting.ranking import Ranking, rank
from queuewright.fitting.verdict import Diagnosis, examine
from queuewright.kernel.vectors import Floats
from queuewright.tables.sample import Sample


@dataclass(frozen=True)
class Analysis:
    ranking: Ranking
    findings: Diagnosis
    steps: pictures.Steps
    course: pictures.Course
    correlations: Floats
    empirical: str


def analyse_sample(sample: Sample, takes_rates: bool = True) -> Analysis:
    values = sample.values
    return Analysis(
        rank(sample),
        examine(sample, takes_rates),
        pictures.Steps.of(values, sample.censored),
        pictures.course(values),
        pictures.correlogram(values),
        empirical_expression(values),
    )
