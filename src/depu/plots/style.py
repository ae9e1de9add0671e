"""The look of every figure, and how one is saved with the same bytes each time."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import matplotlib as mpl
from matplotlib.figure import Figure

from depu.support.files import replacing

PAGE_WIDTH = 6.5  # inches, so that the type is this size on the page

# Okabe and Ito's colour-blind-safe palette, with its faint yellow last.
_PALETTE = ("#0072B2", "#E69F00", "#009E73", "#CC79A7", "#56B4E9", "#D55E00", "#000000", "#F0E442")

_SETTINGS: Any = {
    "font.size": 8,
    "axes.titlesize": 8.5,
    "axes.titlelocation": "left",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "legend.fontsize": 7.5,
    "lines.linewidth": 1.2,
    "lines.markersize": 3,
    "pdf.fonttype": 42,
    "savefig.dpi": 160,
    "svg.hashsalt": "depu",
}
_NO_DATE: dict[str, Any] = {".pdf": {"CreationDate": None}, ".svg": {"Date": None}}


def panels(rows: int, columns: int, height: float, **options: Any) -> tuple[Figure, list[Any]]:
    """A page-wide figure and its axes, row by row. A user's matplotlibrc does not reach it."""
    mpl.rcdefaults()
    mpl.rcParams.update(_SETTINGS)
    figure = Figure(figsize=(PAGE_WIDTH, height), layout="constrained")
    return figure, list(figure.subplots(rows, columns, squeeze=False, **options).flat)


def colours(strategies: int) -> list[Any]:
    """A colour for each strategy, by its place in the model."""
    if strategies <= len(_PALETTE):
        return list(_PALETTE[:strategies])
    return [mpl.colormaps["viridis"](place / (strategies - 1)) for place in range(strategies)]


def literal(text: object) -> str:
    """Users' text, safe from being read as mathematics."""
    return str(text).replace("$", r"\$")


def legend(figure: Figure, handles: Iterable[Any], labels: Iterable[str], columns: int) -> None:
    """A legend under the panels. Given outright, a label may start with an underscore."""
    figure.legend(list(handles), list(labels), loc="outside lower center", ncols=columns)


def save(figure: Figure, path: Path) -> None:
    suffix = path.suffix.lower()
    with replacing(path) as partial, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # it shows as a box
        if layout := figure.get_layout_engine():
            # Laying out is the slowest part. Done once, it serves every format.
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(partial, format=suffix[1:], metadata=_NO_DATE.get(suffix))
