"""What the fit dialog is opened for, and what it gives back."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from queuewright_studio.core.fit_origins import Origin


@dataclass(frozen=True)
class FitPurpose:
    """The field that is to be filled. The default is none in particular."""

    title: str = ""
    is_time: bool = True
    is_arrivals: bool = False  # so time stamps mean gaps, and a rate table has a place to go
    model_path: Path | None = None

    @property
    def takes_rates(self) -> bool:
        return self.is_arrivals or not self.title


@dataclass(frozen=True)
class FitOutcome:
    """An expression, keys of its block in the field's place, or a timetable's `rows`."""

    value: str | Mapping[str, object]
    origin: Origin | None = None
