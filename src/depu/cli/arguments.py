"""The command line's grammar. Values are checked by the library, as those from Python are."""

from argparse import ArgumentParser, ArgumentTypeError
from pathlib import Path


def parser() -> ArgumentParser:
    top = ArgumentParser(prog="depu", description="Find and check equilibria of queueing games.")
    commands = top.add_subparsers(dest="command", required=True)

    example = commands.add_parser("example", help="print a bundled scenario, or list them")
    example.add_argument("name", nargs="?", metavar="NAME")

    solve = commands.add_parser("solve", help="find an equilibrium, and check it")
    solve.add_argument(
        "--start",
        type=_numbers,
        action="append",
        metavar="a,b,...",
        help="starting shares, in the file's order (default: equal); repeat for several starts",
    )
    solve.add_argument(
        "--seeds", type=_number, default=1, metavar="N", help="runs from each start (default: 1)"
    )
    solve.add_argument(
        "--budget",
        type=_number,
        metavar="N",
        help="the most customers for each run (default: 240 million; 1.2 million on Ciw)",
    )
    solve.add_argument(
        "--workers", type=_number, metavar="N", help="parallel runs (default: every core)"
    )
    solve.add_argument("--plot", type=Path, metavar="FILE", help="save a .png, .pdf or .svg plot")
    solve.add_argument("--trajectory", type=Path, metavar="FILE", help="save the shares as CSV")

    check = commands.add_parser("check", help="tell whether given shares are an equilibrium")
    check.add_argument(
        "--shares", type=_numbers, required=True, metavar="a,b,...", help="in the file's order"
    )
    check.add_argument(
        "--customers",
        type=_number,
        metavar="N",
        help="the length of the run (default: 20 million; 200,000 on Ciw)",
    )

    for command in (solve, check):
        command.add_argument("file", type=Path, metavar="FILE", help="a scenario, in YAML")
        command.add_argument(
            "--tolerance",
            type=_number,
            default=0.01,
            metavar="X",
            help="the regret allowed, as a fraction of the mean cost (default: 0.01)",
        )
        command.add_argument("--seed", type=_number, default=0, metavar="N", help="(default: 0)")
        command.add_argument("--engine", choices=["compiled", "ciw"], help="(default: compiled)")
        command.add_argument("--json", action="store_true", help="print JSON, not a table")
    return top


def _number(text: str) -> float:
    """A number such as 40_000, 1e6 or 1/3."""
    top, slash, bottom = text.partition("/")
    try:
        if text.strip().isdecimal():
            return int(text)  # a seed can have more digits than a float
        return float(top) / float(bottom) if slash else float(text)
    except (ValueError, ZeroDivisionError):
        raise ArgumentTypeError(f"{text!r} is not a number. Write, say, 0.25 or 1e6.") from None


def _numbers(text: str) -> list[float]:
    return [_number(part) for part in text.split(",")]
