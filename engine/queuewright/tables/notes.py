"""What the reader tells its user, apart from how that user sets an option.

No message names a flag, an argument or a control. A `Note` says which options bear on it, and the
command line, Python and the window each add their own words for those.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Self

from queuewright.errors import DataError

_MOST_ANSWERS = 20


@dataclass(frozen=True)
class Offer:
    """New values for fields of a Recipe. A value of None takes that option away."""

    label: str
    changes: Mapping[str, object]


class Note(str):
    """A message, the field of a Recipe that overrules it, and ready changes that answer it."""

    option: str
    offers: tuple[Offer, ...]

    def __new__(cls, text: str, option: str = "", offers: Iterable[Offer] = ()) -> Self:
        note = super().__new__(cls, text)
        note.option, note.offers = option, tuple(offers)
        return note

    @property
    def is_urgent(self) -> bool:
        """Whether it doubts that these are the values that were meant."""
        return bool(self.offers) or self.option == "column"


class Question(DataError):  # noqa: N818 - it asks, and nothing is wrong
    """The file can be read in several ways that give different results.

    Setting the recipe's `field` to the value of one of `answers`, each (label, value), settles it.
    So does one of `others`.
    """

    def __init__(
        self,
        cause: str,
        field: str,
        answers: Iterable[tuple[str, str | int]],
        others: Iterable[Offer] = (),
    ) -> None:
        self.field = field
        self.answers = tuple(answers)
        offers = [Offer(label, {field: value}) for label, value in self.answers]
        super().__init__(Note(cause, field, [*others, *offers]))


def note_of(message: str | Exception) -> Note:
    """Return a warning, or the message of an error, as a note."""
    if isinstance(message, Exception) and message.args and isinstance(message.args[0], Note):
        return message.args[0]
    return message if isinstance(message, Note) else Note(str(message))


def with_flags(message: str | Exception) -> str:
    """Word a message for the command line."""
    return _worded(note_of(message), lambda field: f"--{field.replace('_', '-')}", _flag)


def with_arguments(message: str | Exception) -> str:
    """Word a message for Python, or for `column(...)` in a model."""
    return _worded(note_of(message), "the argument {}".format, _argument)


def _worded(note: Note, name: Callable[[str], str], setting: Callable[[str, object], str]) -> str:
    parts = [str(note)]
    answers = [offer for offer in note.offers if list(offer.changes) == [note.option]]
    for offer in note.offers:
        if offer not in answers:
            changes = offer.changes.items()
            given = " and ".join(setting(*change) for change in changes if change[1] is not None)
            gone = "".join(f", without {name(field)}" for field, value in changes if value is None)
            parts.append(f"To {offer.label[0].lower()}{offer.label[1:]}, use {given}{gone}.")
    if answers:
        choices = [f"{offer.changes[note.option]} ({offer.label})" for offer in answers]
        more = " and more" * (len(choices) > _MOST_ANSWERS)
        parts.append(
            f"Choose with {name(note.option)}: {', '.join(choices[:_MOST_ANSWERS])}{more}."
        )
    elif note.option:
        parts.append(f"See {name(note.option)}.")
    return " ".join(parts)


def _flag(field: str, value: object) -> str:
    flag = f"--{field.replace('_', '-')}"
    if isinstance(value, tuple):
        return " ".join(_flag(field, item) for item in value)
    is_bare = all(letter.isalnum() or letter in "_.:+-" for letter in str(value))
    return flag if value is True else f"{flag} {value}" if is_bare else f'{flag} "{value}"'


def _argument(field: str, value: object) -> str:
    if isinstance(value, tuple):
        value = value[0] if len(value) == 1 else list(value)
    return f"{field}={value!r}"
