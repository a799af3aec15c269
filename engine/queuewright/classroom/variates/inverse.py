"""The inverse transform, for distributions whose inverse has a formula."""

import math
from itertools import accumulate

from queuewright.classroom.lab import Lab, alternatives
from queuewright.classroom.variates.sampling import SOURCE, Inversion, Target, grid, shown, typed
from queuewright.experiments.method import Setting

_TAIL = 0.002  # the probability that charts leave out


def _ceiling(value: float) -> int:
    """As on paper, where 0.07 times 100 is exactly 7."""
    return math.ceil(round(value, 9))


class InverseTransform(Inversion):
    def sample(self) -> None:
        {
            "Exponential": self._exponential,
            "Uniform": self._uniform,
            "Triangular": self._triangular,
            "Weibull": self._weibull,
            "Discrete uniform": self._discrete_uniform,
            "Geometric": self._geometric,
        }[self.values["distribution"]]()
        if self.target.is_discrete:
            self.cumulative = self.target.x, list(accumulate(self.target.y))

    def _exponential(self) -> None:
        mean = self.values["mean"]
        self.rule = "Solving R = F(X) = 1 − exp(−X / mean) gives X = −mean × ln(1 − R)."
        self._target_weibull(1, mean)
        self.invert(lambda r: (-mean * math.log1p(-r), f"−{shown(mean)} × ln(1 − {shown(r)})"))

    def _weibull(self) -> None:
        shape, scale = self.values["shape"], self.values["scale"]
        self.rule = (
            "Solving R = F(X) = 1 − exp(−(X / scale)^shape) gives "
            "X = scale × (−ln(1 − R))^(1 / shape)."
        )
        self._target_weibull(shape, scale)
        self.invert(
            lambda r: (
                scale * (-math.log1p(-r)) ** (1 / shape),
                f"{shown(scale)} × (−ln(1 − {shown(r)}))^(1 / {shown(shape)})",
            )
        )

    def _target_weibull(self, shape: float, scale: float) -> None:
        """Take the Weibull distribution as the target. With shape 1 it is the exponential."""

        def density(x: float) -> float:
            if x == 0 and shape < 1:
                return math.inf
            return float(
                shape / scale * (x / scale) ** (shape - 1) * math.exp(-((x / scale) ** shape))
            )

        first, second = math.gamma(1 + 1 / shape), math.gamma(1 + 2 / shape)
        high = scale * (-math.log(_TAIL)) ** (1 / shape)
        sd = scale * math.sqrt(second - first**2)
        self.target = Target.curve(density, 0, high, scale * first, sd)
        self.cumulative = (
            self.target.x,
            [-math.expm1(-((x / scale) ** shape)) for x in self.target.x],
        )

    def _ends(self) -> tuple[float, float]:
        low, high = self.values["low"], self.values["high"]
        if high - low < 1e-6:
            self.refuse("high", f"must be above the minimum, {low:g}.")
        return low, high

    def _uniform(self) -> None:
        a, b = self._ends()
        self.rule = "On a to b, solving R = F(X) = (X − a) / (b − a) gives X = a + (b − a) × R."
        self.target = Target.curve(lambda _: 1 / (b - a), a, b, (a + b) / 2, (b - a) / 12**0.5)
        self.cumulative = self.target.x, grid(0, 1)
        self.invert(lambda r: (a + (b - a) * r, f"{shown(a)} + {shown(b - a)} × {shown(r)}"))

    def _triangular(self) -> None:
        (a, b), c = self._ends(), self.values["mode"]
        if not a <= c <= b:
            self.refuse("mode", f"must be between the minimum {a:g} and the maximum {b:g}.")
        split, left, right = (c - a) / (b - a), (b - a) * (c - a), (b - a) * (b - c)
        self.rule = (
            f"F has two pieces, which meet at the mode c. Up to R = F(c) = {shown(split)}, "
            "X = a + √((b − a)(c − a) R). Above it, X = b − √((b − a)(b − c)(1 − R))."
        )

        def solve(r: float) -> tuple[float, str]:
            if r <= split:
                return a + math.sqrt(left * r), f"{shown(a)} + √({shown(left)} × {shown(r)})"
            return b - math.sqrt(
                right * (1 - r)
            ), f"{shown(b)} − √({shown(right)} × (1 − {shown(r)}))"

        x = sorted({*grid(a, b), c})
        rising = [one < c or c == b for one in x]
        pieces = list(zip(x, rising, strict=True))
        density = [2 * (one - a) / left if up else 2 * (b - one) / right for one, up in pieces]
        sd = math.hypot(b - a, c - a, b - c) / 6
        self.target = Target(x, density, (a + b + c) / 3, sd)
        self.cumulative = (
            x,
            [(one - a) ** 2 / left if up else 1 - (b - one) ** 2 / right for one, up in pieces],
        )
        self.invert(solve)

    def _discrete_uniform(self) -> None:
        k = self.values["largest"]
        self.rule = "On 1 to k, F jumps by 1 / k at each value, so X = ⌈k × R⌉, rounding up."
        sd = math.sqrt((k * k - 1) / 12)
        self.target = Target.masses(lambda _: 1 / k, range(1, k + 1), (k + 1) / 2, sd)
        self.invert(lambda r: (max(_ceiling(k * r), 1), f"⌈{k} × {shown(r)}⌉"))

    def _geometric(self) -> None:
        p, first = self.values["chance"], self.values["first"]
        self.rule = (
            "X is the first value at which F reaches R. Counting from q, that is "
            "X = q + ⌈ln(1 − R) / ln(1 − p) − 1⌉, rounding up."
        )
        values = range(first, first + 1 + math.ceil(math.log(_TAIL) / math.log1p(-p)))
        self.target = Target.masses(
            lambda x: p * (1 - p) ** (x - first), values, first + (1 - p) / p, math.sqrt(1 - p) / p
        )
        self.invert(
            lambda r: (
                first + max(_ceiling(math.log1p(-r) / math.log1p(-p) - 1), 0),
                f"{first} + ⌈ln(1 − {shown(r)}) / ln(1 − {shown(p)}) − 1⌉",
            )
        )


_MEAN = Setting("mean", "number", "Mean", "1 over the rate.", 1, 0.001, 10**6)
_LOW = Setting("low", "number", "Minimum a", "The least value.", 0, -(10**6), 10**6)
_MODE = Setting("mode", "number", "Mode c", "The likeliest value.", 1)
_HIGH = Setting("high", "number", "Maximum b", "The greatest value.", 2, -(10**6), 10**6)
_SHAPE = Setting("shape", "number", "Shape", "1 is exponential.", 2, 0.3, 50)
_SCALE = Setting("scale", "number", "Scale", "63% fall below it.", 1, 0.001, 10**6)
_LARGEST = Setting("largest", "count", "Largest value k", "Values are 1 to k.", 10, 1, 200)
_CHANCE = Setting("chance", "number", "Chance p", "Of a success.", 0.5, 0.02, 0.99)
_FIRST = Setting(
    "first", "count", "First value q", "0 counts failures, and 1 counts tries.", 1, 0, 1000
)

LAB = Lab(
    "inverse-transform",
    "Variates",
    "Inverse transform",
    "Turn a random number R into a variate X by solving F(X) = R.",
    InverseTransform,
    alternatives(
        "distribution",
        "Distribution",
        "What the variates should follow.",
        {
            "Exponential": [_MEAN],
            "Uniform": [_LOW, _HIGH],
            "Triangular": [_LOW, _MODE, _HIGH],
            "Weibull": [_SHAPE, _SCALE],
            "Discrete uniform": [_LARGEST],
            "Geometric": [_CHANCE, _FIRST],
        },
    )
    + SOURCE,
    {
        "Five exponentials with mean 1": typed("0.1306 0.0422 0.6597 0.7965 0.7696"),
        "200 exponentials": {"draws": 200},
        "A triangle on 0 to 2": {"distribution": "Triangular"},
        "Pallets on a truck, 1 to 10": {"distribution": "Discrete uniform"}
        | typed("0.78 0.03 0.23 0.97"),
        "Three geometrics with mean 2": {"distribution": "Geometric"} | typed("0.932 0.105 0.687"),
    },
)
