"""Units of time, for converting recorded values to a model's unit."""

from queuewright.errors import DataError, suggest
from queuewright.kernel.time_units import SECONDS

# A shorter unit is never taken from a column's name, where ms and ns often mean something else.
_NAMED = [unit for unit, size in SECONDS.items() if size >= 1]

_SPELLINGS = {
    "second": ("s", "sec", "secs"),
    "minute": ("min", "mins"),
    "hour": ("h", "hr", "hrs"),
}
# Letters that also stand for other things, as t, g and j do, are left out.
_IN_OTHER_LANGUAGES = {
    "second": "segundo segundos seg seconde secondes seconden sek sekunde sekunden secondo secondi "
    "sekund sekunder sekunda sekundy sekunti sekuntia secundă secunde másodperc saniye sn detik "
    "dtk giây сек секунда секунды секунд секунди 秒 秒钟 초",
    "minute": "minuto minutos mn minuten minuti minuut minut minuter minutt minutter minuta minuty "
    "minuutti minuuttia perc dakika dk menit mnt phút мин минута минуты минут хв хвилина хвилини "
    "хвилин λεπτό λεπτά 分 分钟 分鐘 분",
    "hour": "hora horas heure heures std stunde stunden ora ore uur uren tim timme timmar timer "
    "godz godzina godziny godzin hod hodina hodiny hodin tunti tuntia oră óra saat jam giờ ч час "
    "часа часов година години годин ώρα ώρες 小时 小時 時間 시간",
    "day": "día días dia dias jour jours tag tage tagen giorno giorni dag dagen dagar dage dager "
    "dygn døgn dzień dni den dny dnů päivä päivää zi zile nap gün hari ngày дн день дня дней дні "
    "днів ημέρα ημέρες 天 日 일",
    "week": "semana semanas semaine semaines woche wochen settimana settimane weken vecka veckor "
    "uge uger uke uker tydzień tygodnie tygodni týden týdny týdnů hafta minggu неделя недели "
    "недель 周 週間 주",
    "month": "mes mês meses mois monat monate monaten mese mesi maand maanden bulan месяц месяца "
    "месяцев 个月 か月 개월",
    "year": "año años ano anos ans année années jahr jahre jahren anno anni jaar jaren år tahun",
}
_FOREIGN = {word: unit for unit, words in _IN_OTHER_LANGUAGES.items() for word in words.split()}
_PER = {"per", "por", "par", "pro", "al", "je", "na", "za"}
# What may follow a number in a cell.
WORDS = (
    _FOREIGN
    | {word: unit for unit in _NAMED for word in (unit, f"{unit}s", *_SPELLINGS.get(unit, ()))}
    | {"m": "minute", "d": "day", "wk": "week", "yr": "year", "ms": "millisecond"}
)


def conversion(source: str, target: str) -> float:
    """Return what to multiply values in `source` by to have them in `target`."""
    for unit in (source, target):
        if unit not in SECONDS:
            raise DataError(f"{unit} is not a unit of time.{suggest(unit, SECONDS)}")
    return SECONDS[source] / SECONDS[target]


def unit_in_name(name: str) -> str | None:
    """Return the unit that ends a column's name, as in `service_s` or `Wait (minutes)`."""
    words = "".join(letter if letter.isalpha() else " " for letter in name.casefold()).split()
    if not words or "per" in words:
        return None
    for unit in _NAMED:
        # Alone, "day" or "min" more often names a date or a minimum than a unit.
        short = (unit, *_SPELLINGS.get(unit, ())) if len(words) > 1 else ()
        if words[-1] in (f"{unit}s", *short):
            return unit
    # Elsewhere too, "hora" or "Tag" is a unit only where it is set off as one.
    is_set_off = name.rstrip().endswith((")", "]")) or words[-2:-1] in (["in"], ["en"], ["em"])
    found = None if _PER & set(words[-2:-1]) else _FOREIGN.get(words[-1])
    is_whole_word = len(words[-1]) > 4 or not words[-1].isascii()
    return found if is_set_off or (is_whole_word and found in ("second", "minute")) else None
