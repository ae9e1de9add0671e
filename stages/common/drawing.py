"""What the figures share."""

from pathlib import Path
from typing import Any

import pandas as pd
from matplotlib import rcParams
from matplotlib.figure import Figure

from depu.plots.style import colours, legend, literal, save
from stages.common.data import Data

REFERENCE = {"color": "black", "linestyle": "-.", "linewidth": 0.8}
GUIDE = {"color": "0.35", "linestyle": "--", "linewidth": 0.8}
# Methods have colours of their own, so that none is mistaken for a strategy.
METHODS = {"RD": "#332288", "DERD": "#CC3311", "solver": "#444444"}
SWEEP_AXES = {
    "arrival_rate": {"xlabel": "arrival rate Λ"},
    "patience_factor": {"xlabel": "patience factor η", "xscale": "log"},
}


def publish(figure: Figure, data: Data, name: str | None = None) -> None:
    """Save as PDF and PNG, saying so if the data is scaled."""
    if data.scale_note:
        figure.suptitle(data.scale_note, color="#B00020", fontweight="bold")
        rcParams["pdf.fonttype"] = 3  # far quicker to embed, and no journal will see this figure
    for suffix in ("pdf", "png"):
        save(figure, Path("figures", f"{name or data.name}.{suffix}"))


def by_strategy(rows: pd.DataFrame) -> list[tuple[pd.DataFrame, Any]]:
    """Each strategy's rows and colour, in the model's order."""
    groups = [group for _, group in rows.groupby("strategy", sort=False)]
    return list(zip(groups, colours(len(groups)), strict=True))


def courses(axes: Any, rows: pd.DataFrame, across: str, **style: Any) -> list[Any]:
    """Each strategy's share along one run."""
    axes.set_ylim(-0.02, 1.02)
    return [
        axes.plot(group[across], group["share"], color=colour, **style)[0]
        for group, colour in by_strategy(rows)
    ]


def bands(axes: Any, rows: pd.DataFrame) -> list[Any]:
    """Each strategy's mean share against `value`, with one standard deviation across seeds."""
    lines = []
    for group, colour in by_strategy(rows):
        shares = group.groupby("value")["share"]
        mean, spread = shares.mean(), shares.std().fillna(0)
        low, high = (mean - spread).clip(lower=0), (mean + spread).clip(upper=1)
        axes.fill_between(mean.index, low, high, color=colour, alpha=0.18, linewidth=0)
        lines += axes.plot(mean, "o-", color=colour, markersize=2)
    axes.set_ylim(-0.02, 1.02)
    return lines


def strategy_legend(figure: Figure, lines: list[Any], model: dict[str, Any]) -> None:
    """Name each strategy with its route and patience."""
    labels = []
    for name, plan in model["strategies"].items():
        waits = [f"{float(wait):g}" for wait in plan["patience"]]
        patience = waits[0] if len(set(waits)) == 1 else ", ".join(waits)
        route = "→".join(map(str, plan["route"]))
        labels.append(f"{literal(name)}: {route}, j = {patience}" if route else literal(name))
    legend(figure, lines, labels, columns=3)
