"""The lab that works a generator by hand, a number at a time, and finds its period."""

from decimal import Decimal
from itertools import islice

from queuewright.charts.description import Chart, Mark, Series
from queuewright.classroom.lab import Demonstration, Lab
from queuewright.classroom.random_numbers import sources
from queuewright.classroom.random_numbers.generators import Combined, Congruential, MiddleSquare
from queuewright.classroom.random_numbers.periods import SEARCHED, hull_dobell, is_prime
from queuewright.classroom.random_numbers.sources import linear
from queuewright.experiments.findings import Cell, Findings, Table, Text

_LATEST = 5  # rows in view, so that the chart stays in view too


class GeneratorsLab(Demonstration):
    step_name = "number"

    def prepare(self) -> None:
        self.generator = sources.generator_of(self)
        self.cycle = self.generator.cycle()
        self.steps = self.values["count"]
        self.draws = list(islice(self.generator.draws(), self.steps))
        self.rows: list[list[Cell]] = [
            [str(i), *self._cells(wholes), f"{number:.{self._decimals()}f}"]
            for i, (wholes, number) in enumerate(self.draws, 1)
        ]
        self.theory = [Text(self._period(), "verdict"), *self._conditions()]

    def findings(self, step: int) -> Findings:
        rule, columns = self._rule()
        working = self._working(step) if step else rule
        columns, rows = ["i", *columns, "R"], self.rows[:step]
        latest = rows[-_LATEST:]
        return [
            *self.theory,
            Text(working),
            Table(
                "The latest numbers", columns, latest, highlighted=[len(latest) - 1] if step else []
            ),
            self._chart(step),
            Table("All so far", columns, rows, is_folded=True),
        ]

    def _decimals(self) -> int:
        return max(4, self.generator.digits) if isinstance(self.generator, MiddleSquare) else 4

    def _rule(self) -> tuple[str, list[str]]:
        """In words, and as the columns of the working."""
        match self.generator:
            case MiddleSquare(digits):
                rule = f"Square X, pad it to {2 * digits} digits, and keep the middle {digits}."
                return rule, ["Last X", "Its square", "X"]
            case Congruential(a, c, m):
                rule = f"The next X is ({a} X + {c}) mod {m}, and R is X / {m}."
                return rule, ["Last X", "aX + c", "X"]
            case Combined(one, other):
                rule = (
                    f"X₁ becomes {one.a} X₁ mod {one.m}, and X₂ becomes {other.a} X₂ mod "
                    f"{other.m}. Their difference, mod {one.m - 1}, is X."
                )
                return rule, ["X₁", "X₂", "X"]
        rule = (
            "Every run draws from PCG64DXSM: a congruential generator with modulus 2¹²⁸, whose "
            "state is scrambled into 64 bits so that no lattice shows."
        )
        return rule, ["State (hexadecimal)", "Scrambled"]

    def _cells(self, wholes: tuple[int, ...]) -> list[str]:
        if isinstance(self.generator, MiddleSquare):
            size = self.generator.digits
            square, edge = f"{wholes[1]:0{2 * size}}", size // 2
            middle = square[edge:-edge]
            return [f"{wholes[0]:0{size}}", f"{square[:edge]} [{middle}] {square[-edge:]}", middle]
        if isinstance(self.generator, Congruential | Combined):
            return [str(whole) for whole in wholes]
        state = f"{wholes[0]:032x}"
        return [f"{state[:8]}…{state[-8:]}", f"{wholes[1]:016x}"]

    def _working(self, step: int) -> str:
        wholes, number = self.draws[step - 1][0], self.rows[step - 1][-1]
        first, second, x = (*self._cells(wholes), "")[:3]
        match self.generator:
            case MiddleSquare():
                words = f"{first}² = {second}, so X = {x} and R = {number}."
            case Congruential(a, c, m):
                product = f"({a} × {first} + {c})" if c else f"{a} × {first}"
                words = f"X = {product} mod {m} = {second} mod {m} = {x}, so R = {number}."
            case Combined(one):
                share = f"{wholes[2] or one.m - 1} / {one.m}"
                words = f"X = ({first} − {second}) mod {one.m - 1} = {x}, "
                words += f"so R = {share} = {number}."
            case _:
                words = f"the state {first} is scrambled to {second}, whose first 53 bits give "
                words += f"R = {wholes[1] >> 11} / 2⁵³ = {number}."
        return f"Number {step:,}: {words}"

    def _chart(self, step: int) -> Chart:
        places = [float(i) for i in range(1, step + 1)]
        numbers: list[float | None] = [number for _, number in self.draws[:step]]
        end = self.steps + 1
        series = [
            Series("", [0, end, end, 0, 0], [0, 0, 1, 1, 0], "faint"),
            Series("", places, numbers, "line" if self.steps <= 100 else "points"),
        ]
        marks = []
        if self.cycle and (again := max(self.cycle.tail, 1) + self.cycle.period) <= step:
            marks.append(Mark("x", again, "repeats from here"))
        return Chart("In order", "i", "R", series, marks)

    def _period(self) -> str:
        if self.cycle is None:
            unknown = f"The period is unknown: nothing repeats in the first {SEARCHED:,} numbers"
            if isinstance(self.generator, MiddleSquare):
                return f"{unknown}, where the search stops."
            if isinstance(self.generator, Combined):
                unknown += " of one of the two generators"
            return f"{unknown}, and the modulus is too hard to factor."
        tail, period = self.cycle.tail, self.cycle.period
        words = f"The period is {_large(period)}"
        if tail:
            words += f", after a tail of {tail:,} (counting the seed) that never comes back"
        if period == 1:
            return f"{words}: the generator sticks on one number."
        if isinstance(self.generator, Combined):
            return f"{words}: the least common multiple of the two generators' periods."
        if isinstance(self.generator, Congruential):
            longest = self._longest(self.generator)
            if longest == period:
                return f"{words}, the longest that this kind of generator can have."
            if longest:
                return f"{words}, of a possible {_large(longest).removeprefix('about ')}."
        return f"{words}."

    @staticmethod
    def _longest(generator: Congruential) -> int | None:
        m = generator.m
        if generator.c:
            return m
        return m - 1 if is_prime(m) else m // 4 if m >= 16 and m.bit_count() == 1 else None

    def _conditions(self) -> Findings:
        if not isinstance(self.generator, Congruential):
            return []
        a, c, m = self.generator.a, self.generator.c, self.generator.m
        longest = self._longest(self.generator)
        if c:
            title = "Hull-Dobell conditions for period m"
            names = (
                "c and m have no common factor",
                "every prime factor of m divides a − 1",
                "if 4 divides m, it divides a − 1",
            )
            met = dict(zip(names, hull_dobell(a, c, m), strict=True))
        elif longest == m - 1 and self.cycle:
            title = "With c = 0 the longest period is m − 1. It needs"
            met = {"m is prime": True, "a is a primitive root of m": self.cycle.period == longest}
        elif longest == m // 4:
            title = "With c = 0 and m a power of 2, the longest period is m / 4. It needs"
            met = {"the seed is odd": self.generator.seed % 2 == 1}
            met["a mod 8 is 3 or 5"] = a % 8 in (3, 5)
        else:
            return [Text("With c = 0 the period is at most m − 1, and that needs a prime.", "note")]
        answers = "; ".join(f"{name} ({'yes' if holds else 'no'})" for name, holds in met.items())
        return [Text(f"{title}: {answers}.", "note")]


def _large(number: int) -> str:
    return f"{number:,}" if number < 10**21 else f"about {Decimal(number):.3g}"


LAB = Lab(
    "generators",
    "Random numbers",
    "Generators and periods",
    "Work a generator a number at a time, and see how soon it repeats itself.",
    GeneratorsLab,
    sources.source_controls({"source": sources.LINEAR}, 24, 1000, can_paste=False),
    {
        "Congruential by hand: 17, 43, 100": linear(17, 43, 100, 27, count=10),
        "Full period: 5, 3, 16": linear(5, 3, 16, 7, count=24),
        "Multiplier 13 mod 64, seed 1": linear(13, 0, 64, 1, count=24),
        "Multiplier 13 mod 64, seed 4": linear(13, 0, 64, 4, count=24),
        "Multiplier 19 mod 100": linear(19, 0, 100, 63, count=15),
        "Minimal standard: 16807": linear(16807, 0, 2**31 - 1, 123457),
        "RANDU": linear(65539, 0, 2**31, 1),
        "Middle-square dies away": {"source": sources.MIDDLE, "square_seed": 7182, "count": 24},
        "Middle-square in a short loop": {"source": sources.MIDDLE, "square_seed": 2100},
        "L'Ecuyer's combined generator": {"source": sources.COMBINED},
        "Queuewright's own generator": {"source": sources.OWN},
    },
)
