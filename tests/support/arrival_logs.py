"""Generated logs of arrivals, as seconds since a Monday's midnight."""

from datetime import datetime, timedelta

import numpy as np

from queuewright.tables import gaps

HOUR, DAY = 3600, 86_400
MONDAY = datetime(2025, 3, 3)
PEAKED = (2, 9, 12, 7, 11, 9, 6, 2)


def poisson(random, days, a_day, hours=(9, 17), shape=(1,)):
    """`shape` gives the relative rates of equal parts of the hours."""
    days = np.asarray(range(days) if isinstance(days, int) else days)
    day = np.repeat(days, random.poisson(a_day, len(days)))
    part = random.choice(len(shape), len(day), p=np.divide(shape, sum(shape)))
    share = (part + random.random(len(day))) / len(shape)
    return np.sort(day * DAY + HOUR * (hours[0] + share * (hours[1] - hours[0])))


def bunched(random, leaders, size, seconds):
    """Each leader becomes a bunch of about `size`, spread over `seconds`."""
    times = np.repeat(leaders, 1 + random.poisson(size - 1, len(leaders)))
    return np.sort(times + seconds * random.random(len(times)))


def joined(*logs):
    return np.sort(np.concatenate(logs))


def weekdays(weeks):
    return [day for day in range(7 * weeks) if day % 7 < 5]


def clocks(times):
    """The stamps as the reader gives them: in whole seconds, and cut into sittings."""
    log = gaps.StampLog(np.floor(times), np.arange(len(times)))
    return gaps.sittings(log, None, "dated", 1.0, None)


def saved(folder, times):
    lines = (str(MONDAY + timedelta(seconds=int(time))) for time in times)
    (folder / "log.csv").write_text("\n".join(["Opened", *lines]))
    return folder / "log.csv"


def _with_strays(random):
    return joined(poisson(random, 10, 60), poisson(random, 10, 0.4, (18, 24)))


# Each has one rate whenever it is open.
CONSTANT = {
    "one morning": lambda r: poisson(r, 1, 40, (8, 10)),
    "one long day": lambda r: poisson(r, 1, 500),
    "two days": lambda r: poisson(r, 2, 80),
    "two weeks": lambda r: poisson(r, 14, 60),
    "three a day": lambda r: poisson(r, 100, 3),
    "one a day": lambda r: poisson(r, 200, 1),
    "odd hours": lambda r: poisson(r, 20, 30, (8.6, 16.2)),
    "round the clock": lambda r: poisson(r, 7, 100, (0, 24)),
    "nights": lambda r: poisson(r, 10, 50, (22, 30)),
    "closed for lunch": lambda r: poisson(r, 10, 70, shape=(1, 1, 1, 0, 1, 1, 1, 1)),
    "closed at weekends": lambda r: poisson(r, weekdays(4), 20),
    "sparse, closed at weekends": lambda r: poisson(r, weekdays(20), 3),
    "short Saturdays": lambda r: joined(
        poisson(r, weekdays(2), 160), poisson(r, [5, 12], 60, (9, 12))
    ),
    "strays": _with_strays,
    "groups on one day": lambda r: bunched(r, poisson(r, 1, 150), 4, 5),
    "groups": lambda r: bunched(r, poisson(r, 10, 20), 4, 30),
    "bursts": lambda r: bunched(r, poisson(r, 30, 4), 15, 600),
    "days that differ": lambda r: joined(*(poisson(r, [d], r.uniform(20, 120)) for d in range(10))),
}
