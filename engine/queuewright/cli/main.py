"""The entry point: chooses a command, and turns our errors into exit status 2."""

import io
import os
import sys
from importlib import import_module
from pathlib import Path

import click

from queuewright.errors import QueuewrightError, suggest

# Each is the function of that name in the module of that name.
_NAMES = ("check", "desktop", "experiment", "fit", "run", "studio", "theory", "trace")


class _Commands(click.Group):
    """Imports only the command that is called. Anything else is a model for the studio."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_NAMES)

    def get_command(self, ctx: click.Context, name: str) -> click.Command | None:
        return getattr(import_module(f"queuewright.cli.{name}"), name) if name in _NAMES else None

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if not args:
            args = ["studio"]
        elif args[0] not in _NAMES and not args[0].startswith("-"):
            if not Path(args[0]).exists():
                hint = suggest(args[0], _NAMES)
                raise QueuewrightError(f"{args[0]} is neither a command nor a file.{hint}")
            args = ["studio", *args]
        return super().parse_args(ctx, args)


@click.group(cls=_Commands)
@click.version_option(package_name="queuewright")
def commands() -> None:
    """Simulate queueing and inventory networks.

    With no command, or with just a model file, the studio opens.
    """


def _prepare_streams() -> None:
    """Make sure that any text can be printed."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:  # a program with no console
            setattr(sys, name, Path(os.devnull).open("w", encoding="utf-8"))  # noqa: SIM115
        stream = getattr(sys, name)
        if isinstance(stream, io.TextIOWrapper):
            # Windows would write to a file or a pipe in a code page that lacks most letters.
            is_narrow = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
            stream.reconfigure(encoding="utf-8" if is_narrow else None, errors="backslashreplace")


def main() -> None:
    _prepare_streams()
    try:
        commands(prog_name="queuewright")
    except QueuewrightError as error:
        click.echo(str(error), err=True)
        sys.exit(2)
