"""The `depu` command. It imports the library only once it has work to do."""

import io
import os
import sys
from collections.abc import Callable, Sequence

from depu.cli.arguments import parser
from depu.errors import DepuError, InputError


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names may hold letters that a console lacks

    def run() -> None:
        from depu.cli import commands

        getattr(commands, options.command)(options)
        sys.stdout.flush()

    return exit_status(run)


def exit_status(action: Callable[[], object]) -> int:
    """Run `action`, and turn what a user can cause into one line and a status."""
    try:
        action()
    except DepuError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    return 0
