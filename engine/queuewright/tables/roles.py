"""What a table's columns are for: identifying rows, counting values, or holding one day each."""

import re
from collections.abc import Sequence
from itertools import pairwise

from queuewright.tables import cells, times
from queuewright.tables.table import ROWS_LOOKED_AT, Table


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# As the last or first word of a name, these always mean an identifier.
_CODES = _words("id ids uid uuid key ref reference code zip postcode phone sku código codigo kode")
# These do as the last word, and only if the values agree.
_NUMBERINGS = _words(
    "# no nr nro num number nummer numero número numéro nomor nº index idx seq serial row ticket "
    "order case job call customer patient incident invoice protocolo chamado pedido folio номер"
)
_FREQUENCIES = _words(
    "frequency frequencies freq f fi occurrences häufigkeit fréquence effectif effectifs "
    "frecuencia frequência frequenza frequentie frekuensi frekvens częstość četnost частота 频数"
)
_SHARES = _words(
    "% percent percentage pct share proportion probability relative rel cumulative cum cumul"
)
_PERIODS = _words(
    "day date week month year hour period shift session run sample trial replication rep time t "
    "observation obs tag woche jour semaine día dia semana giorno dag hari minggu sesi день"
)
_WEEKDAYS = _words(
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday montag dienstag mittwoch donnerstag freitag samstag sonntag mo di mi do fr sa so lundi "
    "mardi mercredi jeudi vendredi samedi dimanche lunes martes miércoles jueves viernes sábado "
    "domingo segunda terça quarta quinta sexta lunedì martedì mercoledì giovedì venerdì sabato "
    "domenica maandag dinsdag woensdag donderdag vrijdag zaterdag zondag senin selasa rabu kamis "
    "jumat sabtu minggu"
)
_MOST_CLASSES = 200


def words_in(name: str) -> list[str]:
    """Return the words of a name such as `OrderID` or `Ticket #`, in lower case."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return re.findall(r"[^\W\d_]+|[#%]", spaced.lower())


def first_numbers(table: Table, index: int) -> list[float]:
    return cells.to_numbers(table.cells(index, ROWS_LOOKED_AT))


def _whole_numbers(table: Table, index: int) -> list[int]:
    """Return the first numbers of a column, or none unless all are whole and not negative."""
    values = first_numbers(table, index)
    is_whole = all(0 <= value < 1e18 and value.is_integer() for value in values)
    return list(map(int, values)) if is_whole else []


def counts_rows(table: Table, index: int) -> bool:
    """Whether a column starts by going up in ones."""
    filled = (cells.tidy(cell) for cell in table.cells(index, 20))
    start = [cell for cell in filled if cell and not cells.is_summary(cell)]
    if len(start) < 3 or not all(cell.isdecimal() and len(cell) < 16 for cell in start):
        return False
    return all(int(cell) == int(start[0]) + step for step, cell in enumerate(start))


def has_identifying_name(table: Table, index: int) -> bool:
    words = words_in(table.headers[index])
    if not words or table.unit(index) or "per" in words:
        return False
    return words[0] == "id" or words[-1] in _CODES | _NUMBERINGS or words[0] in ("nº", "nro")


def is_identifier(table: Table, index: int) -> bool:
    """Whether a column of numbers is named as, and looks like, those of tickets or orders."""
    if not has_identifying_name(table, index):
        return False
    words, values = words_in(table.headers[index]), _whole_numbers(table, index)
    if words[0] == "id" or words[-1] in _CODES:
        return True
    return len(values) > 2 and (len(set(values)) == len(values) or _is_monotone(values))


def may_identify(table: Table, index: int) -> bool:
    """Whether the values alone suggest identifiers, as sorted or long measurements can too."""
    values = _whole_numbers(table, index)
    if len(values) < 8 or table.unit(index):
        return False
    if counts_rows(table, index):
        return True
    if len(widths := {len(str(value)) for value in values}) > 1 or min(widths) < 4:
        return False
    is_distinct = len(set(values)) > 0.9 * len(values)
    return is_distinct and (_is_monotone(values) or min(widths) > 5)


def _is_monotone(values: list[int] | list[float]) -> bool:
    return sorted(values) in (values, values[::-1])


def measured_columns(table: Table) -> list[int]:
    """Return the columns of numbers or times, less those that only number the rows."""
    return [
        index
        for index in table.number_columns
        if not (counts_rows(table, index) or is_identifier(table, index))
    ]


def likely_columns(table: Table) -> list[int]:
    return measured_columns(table) or table.number_columns


def likeliest_column(table: Table, among: Sequence[int] = ()) -> int:
    """Return a column to start with: one that names a unit of time, or else the most varied."""

    def likelihood(index: int) -> tuple[bool, bool, bool, int]:
        texts = table.cells(index, ROWS_LOOKED_AT)
        is_named, has_numbers = table.unit(index) is not None, any(map(cells.is_number, texts))
        return is_named, has_numbers, not may_identify(table, index), len(set(texts))

    return max(among or likely_columns(table), key=likelihood, default=0)


def frequency_table(table: Table) -> tuple[int, int, bool] | None:
    """Return the columns of the values and of their counts, and whether the names make it sure."""
    if not 3 <= len(table.rows) <= _MOST_CLASSES:
        return None
    names = [set(words_in(name)) for name in table.headers]
    plain = [index for index in table.number_columns if not names[index] & _SHARES]
    named = [index for index in plain if names[index] & _FREQUENCIES]
    counts = named[0] if named else plain[-1] if plain else 0
    # The values stand before their counts, though a column of their numbers may come first.
    values = counts - 1 if counts else 1
    if not _whole_numbers(table, counts) or values >= len(names) or not _are_classes(table, values):
        return None
    is_period = bool(names[values] & _PERIODS - {"time"}) and not table.unit(values)
    if is_period or is_identifier(table, values):
        return None
    if named:
        return values, counts, True
    is_numbering = counts_rows(table, values) and first_numbers(table, values)[0] == 1
    is_alone = set(plain) <= {values, counts} and len(table.rows) > 3
    if not is_alone or table.unit(counts) or (is_numbering and not names[values] - {"n", "i"}):
        return None
    return values, counts, False


def _are_classes(table: Table, index: int) -> bool:
    """Whether a column lists different values, or ranges of them, in order."""
    texts = [text for text in table.cells(index) if text.strip() and not cells.is_summary(text)]
    decimal = cells.decimal_mark(texts)[0] or "."
    starts = []
    for text in texts:
        number, bounds = cells.to_number(text, decimal), cells.to_range(text, decimal)
        if number is None and bounds is None:
            return False
        starts.append(bounds[0] if bounds else number or 0.0)
    return len(starts) > 2 and len(set(starts)) == len(starts) and _is_monotone(starts)


def day_columns(table: Table) -> list[int]:
    """Return the measured columns if their names differ only by a number, a weekday or a date."""
    columns = [i for i in measured_columns(table) if not cells.is_summary(table.headers[i])]
    stems = [_stem(table.headers[index]) for index in columns]
    commonest = max(set(stems), key=stems.count, default="")
    alike = [index for index, stem in zip(columns, stems, strict=True) if stem == commonest]
    is_named = all(table.headers[index] for index in alike)
    return alike if is_named and len(alike) >= max(2, len(columns) - 1) else []


def _stem(name: str) -> str:
    if times.is_time(cells.lowered(name)):
        return ""
    words = words_in(name)
    return " ".join(word for word in words if word not in _WEEKDAYS and not times.is_month(word))


def rises(table: Table, index: int) -> bool:
    """Whether a column of numbers looks like the times on a stopwatch that kept running."""
    values = first_numbers(table, index)
    return len(set(values)) > 20 and all(a <= b for a, b in pairwise(values))
