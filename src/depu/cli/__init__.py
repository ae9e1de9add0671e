"""The `depu` command. It imports the library only once it has work to do."""

import io
import sys
from collections.abc import Sequence

from depu.cli.arguments import parser
from depu.support.exits import exit_status


def main(arguments: Sequence[str] | None = None) -> int:
    options = parser().parse_args(arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # names may hold letters that a console lacks

    def run() -> None:
        from depu.cli import commands

        getattr(commands, options.command)(options)
        sys.stdout.flush()

    return exit_status(run)
