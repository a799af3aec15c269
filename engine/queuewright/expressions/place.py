"""Where an expression stands in a model, and the ways in which it can fail there."""

from dataclasses import dataclass

from queuewright.errors import ExpressionError, Problem, RunError


@dataclass(frozen=True)
class Place:
    """`stream` is the owner of the random streams, if that is not `block` (after a rename)."""

    block: str
    key: str
    section: str = "blocks"
    stream: str = ""
    stream_key: str = ""  # in place of `key`, where that holds a name that can change

    def problem(self, message: str, is_error: bool = True) -> Problem:
        return Problem(message, self.block, self.key, self.section, is_error)

    def failure(self, error: ExpressionError) -> RunError:
        """The error that stops a run when an expression fails here."""
        kind = TraceUsedUp if isinstance(error, EndOfTraceError) else RunError
        return kind(self.problem(str(error)))


class TraceUsedUp(RunError):  # noqa: N818 - to a source it is no error
    """A trace has handed out all its values."""


class EndOfTraceError(ExpressionError):
    """Becomes TraceUsedUp once its place is known."""


class UndefinedError(ExpressionError):
    """There is no value, as after a division by zero. An output is then missing."""


class MissingStatisticError(UndefinedError):
    """A statistic has no value yet."""
