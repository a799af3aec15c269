"""Whether a source should have the rate table, and what to say of it."""

import numpy as np

from queuewright.fitting.rates import RateTable
from queuewright.formatting import listed
from queuewright.kernel.week_text import days_text
from queuewright.tables.notes import Note, Offer
from queuewright.tables.sample import Sample
from queuewright.tables.times import DAY

_MISS = 0.05
_MISS_IN_LONG_SITTINGS = 0.35
_LONG_SITTING = 20  # gaps
_LARGE_BUNCH = 2


def is_needed(table: RateTable, sample: Sample) -> bool:
    """Whether one distribution of the gaps would hide peaks, or give too many or too few."""
    if table.varies or table.weekdays_differ:
        return True
    coverage, gaps = table.coverage, sample.values
    # Arrivals by appointment are far more regular than a table's.
    if coverage.by_sittings or coverage.count == 1 or gaps.std() <= gaps.mean() / 2:
        return False
    # Long sittings have sound gaps, even where some days are shorter than others.
    are_long = len(gaps) >= _LONG_SITTING * sum(map(len, sample.stamps or []))
    allowed = _MISS_IN_LONG_SITTINGS if are_long else _MISS
    return bool(abs(_by_gaps(table, sample) / table.counts.sum() - 1) > allowed)


def _by_gaps(table: RateTable, sample: Sample) -> float:
    """Return the arrivals that the gaps would give in the open hours that were watched."""
    return table.open_time / float(sample.values.mean())


def reason(table: RateTable, sample: Sample) -> str:
    """Say why the table is needed."""
    if table.varies:
        return "the arrival rate changes, and one distribution of gaps would hide the peaks"
    if table.weekdays_differ:
        return "the weekdays differ, and one distribution of gaps would hide the busy ones"
    ratio = _by_gaps(table, sample) / table.counts.sum()
    return (
        f"the rate is constant{_hours(table)}, but the recorded gaps would give "
        f"{abs(ratio - 1):.0%} too {'many' if ratio > 1 else 'few'} arrivals"
    )


def headline(table: RateTable, sample: Sample) -> str:
    return f"Use the rate table: {reason(table, sample)}. {_figures(table)}"


def _figures(table: RateTable) -> str:
    in_a_round, in_all = table.arrivals()
    count, days = len(table.coverage.times), table.coverage.count
    if table.week and table.week.differ:
        a_week, in_all = table.weekly_arrivals()
        return (
            f"In the time watched the table gives {in_all:,.0f} arrivals, and the data has "
            f"{count:,}. A week gets {_figure(a_week)}."
        )
    if table.is_of_whole_days:
        span = f"{days:,} {'open ' * bool(table.coverage.closed)}day{'s' * (days > 1)}"
        return (
            f"The table gives {_figure(in_a_round)} arrivals a day, and the data has "
            f"{_figure(count / days)} ({count:,} in {span})."
        )
    text = (
        f"In the time watched the table gives {in_all:,.0f} arrivals, and the data has {count:,}."
    )
    return f"{text} A whole day gets {_figure(in_a_round)}." if table.period else text


def hours_of_gaps(table: RateTable) -> str:
    """Return a sentence on when a distribution of the gaps holds, if not at all hours."""
    is_regular = table.coverage.count > 1 and not (table.varies or table.coverage.is_doubtful)
    hours = _hours(table) if is_regular and table.is_of_whole_days else ""
    return f" The arrivals came at one rate{hours}, and the gaps hold for those hours." * bool(
        hours
    )


def warnings(table: RateTable) -> list[str]:
    """Return what the table assumes, and what it cannot show."""
    coverage, found = table.coverage, list[str]()
    if coverage.is_doubtful and coverage.by_sittings:
        text = "Only the sittings were taken as watched, and other times are unknown."
        found.append(Note(text, offers=[Offer("Count whole days", {"watched": "days"})]))
    elif coverage.is_doubtful:
        text = "The time between sittings was taken as watched, with nobody arriving."
        found.append(Note(text, offers=[Offer("Count only the sittings", {"watched": "sittings"})]))
    if table.varies:
        found.append(_peak(table))
    if table.week and table.week.differ:
        groups = "; ".join(map(days_text, table.week.rates))
        doubt = " With so few weeks, that may be chance." * (not table.week.is_sure)
        found.append(f"The days differ, so each of these has rates of its own: {groups}.{doubt}")
    if coverage.closed:
        days = "1 day was" if coverage.closed == 1 else f"{coverage.closed:,} days were"
        text = f"{days} taken as closed. The table is for an open day, and repeats every day."
        if table.week:
            shut = days_text(table.week.closed)
            text = f"{days} taken as closed. The table is for a week with no holidays"
            text += f", and has no arrivals on {shut}." if shut else "."
        if strays := coverage.strays:
            text += f" It includes {strays:,} arrival{'s' * (strays > 1)} on closed days."
        found.append(text)
    if (table.week or coverage).bunch >= _LARGE_BUNCH:
        found.append(
            "The arrivals come in bunches, or the days differ widely. The table spreads them out, "
            "so it will understate queues."
        )
    return found


def _peak(table: RateTable) -> str:
    if table.week and table.week.differ and table.period:
        days, rates = max(table.hourly_rates().items(), key=lambda item: item[1].max())
        start = float(table.edges[np.argmax(rates)])
        is_late = start * DAY / table.period < table.coverage.origin
        when = f"{_clock(start, table.period)} on {days_text((d + is_late) % 7 for d in days)}"
        return f"The peak is {_figure(rates.max())} an hour from {when}. Judge the load there."
    step = int(np.argmax(table.rates))
    rate, start = float(table.rates[step]), float(table.edges[step])
    mean = table.arrivals()[0] / float(np.ptp(table.hours, axis=1).sum())
    if table.period:
        peak = f"{_figure(rate * table.period / 24)} an hour from {_clock(start, table.period)}"
    else:
        peak = f"{rate:.3g} from time {start:.6g}"
    return f"The peak is {peak}, {rate / mean:.1f} times the mean while open. Judge the load there."


def _hours(table: RateTable) -> str:
    day = table.period
    if not day or np.isclose(np.ptp(table.hours, axis=1).sum(), day):
        return ""
    spans = (f"from {_clock(start, day)} to {_clock(end, day)}" for start, end in table.hours)
    return f" {listed(spans)}"


def _clock(time: float, day: float) -> str:
    hours, minutes = divmod(round(time / day * 1440), 60)
    return f"{hours if (hours, minutes) == (24, 0) else hours % 24:02}:{minutes:02}"


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"
