"""Kim and Nelson's fully sequential selection (ACM TOMACS 11, 2001), with c = 1."""

from collections.abc import Mapping, Sequence

import numpy as np


def h_squared(systems: int, first_stage: int, confidence: float) -> float:
    freedom = first_stage - 1
    return float(freedom * ((2 * (1 - confidence) / (systems - 1)) ** (-2 / freedom) - 1))


class KimNelson:
    """Looks for the least mean. A row holds one replication's value for each contender."""

    def __init__(
        self, first_rows: Sequence[Mapping[str, float]], indifference: float, confidence: float
    ) -> None:
        self.contenders = list(first_rows[0])
        self.count = len(first_rows)
        self.dropped: dict[str, int] = {}  # after how many rows
        values = np.array([[row[name] for name in self.contenders] for row in first_rows])
        variances = np.array([(values.T - one).var(axis=1, ddof=1) for one in values.T])
        scale = h_squared(len(self.contenders), self.count, confidence)
        self._slope = indifference / 2
        with np.errstate(over="ignore"):
            self._reach = scale * variances / (2 * indifference)
        self._sums = values.sum(axis=0)
        self._screen()

    def add(self, row: Mapping[str, float]) -> None:
        self._sums += [row[name] for name in self.contenders]
        self.count += 1
        self._screen()

    def _screen(self) -> None:
        allowed = np.maximum(self._reach - self._slope * self.count, 0)
        stays = (self._sums[:, None] - self._sums <= allowed).all(axis=1)
        if not allowed[np.ix_(stays, stays)].any():  # what is left is an exact tie
            stays = np.arange(len(stays)) == stays.argmax()
        if stays.all():
            return
        names = list(zip(self.contenders, stays, strict=True))
        self.dropped |= {name: self.count for name, is_kept in names if not is_kept}
        self.contenders = [name for name, is_kept in names if is_kept]
        self._sums, self._reach = self._sums[stays], self._reach[np.ix_(stays, stays)]
