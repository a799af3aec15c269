"""The lab that tests generated or pasted numbers for uniformity and independence."""

from queuewright.classroom.lab import Demonstration, Lab
from queuewright.classroom.random_numbers import sources, working
from queuewright.classroom.random_numbers.battery import SIMULATED, Decision
from queuewright.classroom.random_numbers.examples import EXAMPLES
from queuewright.classroom.random_numbers.working import METHODS, MOST_ROWS
from queuewright.errors import DataError
from queuewright.experiments.findings import Cell, Findings, Table, Text
from queuewright.experiments.method import Setting

ALL = "All the tests"


class RandomnessLab(Demonstration):
    def prepare(self) -> None:
        values = self.values
        self.numbers = sources.numbers_of(self, takes_digits=values["test"] == working.GAP)
        self.level = values["level"]
        self.alpha = int(self.level.rstrip("%")) / 100
        self.outcomes: dict[str, Decision] = {}
        self.parts = self._all() if values["test"] == ALL else self._one(values["test"])
        self.parts.append(self._listed())

    def findings(self, step: int) -> Findings:
        return self.parts

    def _work(self, name: str) -> tuple[Decision, Findings]:
        outcome, parts = METHODS[name].work(self.numbers, self.alpha, self.values)
        self.outcomes[name] = outcome
        return outcome, parts

    def _one(self, name: str) -> Findings:
        try:
            outcome, parts = self._work(name)
        except DataError as error:
            sources.refuse_numbers(self, str(error))
        claim, symbol = METHODS[name].claim, METHODS[name].symbol
        answer = f"Not rejected at {self.level}: the numbers may well be {claim}."
        if outcome.is_rejected:
            answer = f"Rejected at {self.level}: the numbers do not look {claim}."
        figures = (
            f"{symbol} = {outcome.statistic:.4g} is {'beyond' if outcome.is_rejected else 'within'}"
            f" the critical value, {_critical(outcome, symbol)} (p-value {_chance(outcome)})."
        )
        found: Findings = [Text(f"{answer} {figures}", "verdict"), *parts]
        if outcome.tabled is not None:
            agrees = (outcome.statistic > outcome.tabled) == outcome.is_rejected
            words = (
                f"The books' table gives {outcome.tabled:.4g}, and so the "
                f"{'same' if agrees else 'opposite'} verdict. It treats the counts as independent, "
                f"which they are not, so the critical value here comes from {SIMULATED:,} "
                "simulated good sequences."
            )
            found.insert(1, Text(words, "note"))
        return found

    def _all(self) -> Findings:
        rows: list[list[Cell]] = []
        notes: Findings = []
        for name, method in METHODS.items():
            try:
                outcome, parts = self._work(name)
            except DataError as error:
                rows.append([name, "", "", "", "Not run"])
                notes.append(Text(f"{name}: {error}", "note"))
                continue
            notes += [part for part in parts if isinstance(part, Text) and part.tone == "warning"]
            verdict = f"Fails: not {method.claim}" if outcome.is_rejected else "Passes"
            figure = f"{method.symbol} = {outcome.statistic:.4g}"
            rows.append(
                [name, figure, _critical(outcome, method.symbol), _chance(outcome), verdict]
            )
        if not self.outcomes:
            sources.refuse_numbers(self, "one number is too few for any test.")
        failed = [name for name, outcome in self.outcomes.items() if outcome.is_rejected]
        run = len(self.outcomes)
        words = (
            f"The numbers pass {run - len(failed)} of {run} tests. Even good numbers fail each "
            f"test {self.level} of the time."
        )
        columns = ["Test", "Statistic", "Critical value", "p-value", "Verdict"]
        return [Text(words, "verdict"), Table(ALL, columns, rows), *notes]

    def _listed(self) -> Table:
        first: list[Cell] = [f"{number:.5g}" for number in self.numbers[:MOST_ROWS]]
        title = (
            "The numbers" if len(self.numbers) <= MOST_ROWS else f"The first {MOST_ROWS} numbers"
        )
        first += [""] * (-len(first) % 10)
        rows = [first[at : at + 10] for at in range(0, len(first), 10)]
        return Table(title, [str(place) for place in range(1, 11)], rows, is_folded=True)


def _critical(outcome: Decision, symbol: str) -> str:
    return f"{'±' if symbol == 'Z' else ''}{outcome.critical:.4g}"


def _chance(outcome: Decision) -> str:
    return "below 0.001" if outcome.p_value < 0.001 else f"{outcome.p_value:.3f}"


def _option(test: str, name: str, label: str, words: str, *numbers: int) -> Setting:
    """`numbers` are its default, least and greatest values."""
    default, low, high = numbers
    return Setting(name, "count", label, words, default, low, high, when=("test", (test, ALL)))


LAB = Lab(
    "tests-of-randomness",
    "Random numbers",
    "Tests of randomness",
    "Test whether numbers are uniform and independent, with the working shown.",
    RandomnessLab,
    (
        Setting(
            "test", "choice", "Test", "Which to apply.", working.CHI_SQUARE, choices=(*METHODS, ALL)
        ),
        Setting(
            "level",
            "choice",
            "Significance",
            "How often the test may reject good numbers.",
            "5%",
            choices=("10%", "5%", "1%"),
        ),
        _option(working.CHI_SQUARE, "classes", "Classes", "Equal parts of 0 to 1.", 10, 2, 100),
        Setting(
            "holds_top",
            "flag",
            "Boundaries go down",
            "Count 0.3 in 0.2 to 0.3, as some books do, and not in 0.3 to 0.4.",
            False,
            when=("test", (working.CHI_SQUARE, ALL)),
        ),
        _option(
            working.AUTOCORRELATION, "start", "Start at", "The first number used.", 1, 1, 99_999
        ),
        _option(
            working.AUTOCORRELATION, "lag", "Lag", "How far apart the pairs are.", 1, 1, 99_999
        ),
        _option(working.POKER, "hand", "Digits in a hand", "Taken from each number.", 3, 3, 5),
        *sources.source_controls({"source": sources.OWN}, 1000, sources.MOST_NUMBERS),
    ),
    {
        **EXAMPLES,
        "A good generator": {"test": ALL, "source": sources.OWN},
        "Uniform but not independent": sources.linear(5, 1, 1024, 1, test=ALL),
        "RANDU gets through": sources.linear(65539, 0, 2**31, 123457, test=ALL),
    },
    order=2,
)
