"""The entry point: chooses a command, and turns our errors into exit status 2."""

import os
import sys
from importlib import import_module
from pathlib import Path

import click

from queuewright.cli import interrupts, streams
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


def main() -> None:
    with interrupts.heard(), streams.guarded():
        try:
            _call()
        except QueuewrightError as error:
            click.echo(str(error), err=True)
            sys.exit(2)
        except KeyboardInterrupt:  # one that came outside click's own handling
            sys.exit(1)


def _call() -> None:
    try:
        # Left to read them itself on Windows, click would run shop1.qwm for shop[1].qwm.
        commands(_arguments(), prog_name="queuewright")
    except SystemExit:
        streams.require_printed()
        raise


def _arguments() -> list[str]:
    """Windows' shells leave it to the program to find the home folder."""
    homes = ("~/", "~\\") if sys.platform == "win32" else ()
    words = sys.argv[1:]
    return [os.path.expanduser(w) if w.startswith(homes) else w for w in words]  # noqa: PTH111
