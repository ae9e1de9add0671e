"""The benchmark's output format."""

import textwrap
from collections.abc import Iterable, Sequence


def section(title: str, note: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [f"| {' | '.join(cells)} |" for cells in (header, ["---"] * len(header), *rows)]
    return "\n".join([f"## {title}", "", textwrap.fill(note, 100), "", *lines, ""])


def figure(value: float) -> str:
    """Three significant digits, since timings have no more."""
    rounded = float(f"{value:.3g}")
    return f"{rounded:,.0f}" if rounded >= 100 else f"{rounded:#.3g}"


def yes_or_no(holds: bool) -> str:
    return "yes" if holds else "**no**"
