"""The solver's course beside the check of where it ended."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from depu.plots.style import colours, literal, panels

_MOST_NAMED = 12
_LINE = 24  # letters


def solution_figure(runs: Sequence[tuple[pd.DataFrame, Mapping[str, Any]]]) -> Figure:
    """One row for each run, given as its trajectory's shares and `Solution.to_dict()`."""
    figure, axes = panels(len(runs), 2, 2.7 * len(runs), width_ratios=[3, 2])
    for (shares, result), left, right in zip(runs, axes[::2], axes[1::2], strict=True):
        palette = colours(shares.shape[1])
        for place, colour in enumerate(palette):
            left.plot(shares.iloc[1:, place], color=colour, linewidth=0.8)
        left.set(xscale="log", xlabel="customers", ylabel="share", ylim=(-0.02, 1.02))
        left.set_title(f"The solver's run: {result['stopped']}")
        _costs(right, result, palette)
    return figure


def _costs(axes: Any, result: Mapping[str, Any], palette: list[Any]) -> None:
    """The most played strategies' costs. Their labels are the legend of both panels."""
    shown = sorted(np.argsort(-np.array(result["shares"]), kind="stable")[:_MOST_NAMED])
    labels = []
    for row, place in enumerate(shown):
        name = _fitted(result["strategies"][place], lines=2 if len(shown) <= 6 else 1)
        labels.append(f"{literal(name)} ({result['shares'][place]:.3f})")
        axes.plot(np.array(result["cost_intervals"][place], float), [row, row], c=palette[place])
        axes.plot(np.array([result["costs"][place]], float), [row], "o", c=palette[place], ms=5)
    if result["mean_cost"] is not None:
        axes.axvline(result["mean_cost"], color="0.4", linestyle=":", linewidth=0.8)
    axes.set_yticks(range(len(shown)), labels)
    axes.set(ylim=(len(shown) - 0.5, -0.5), xlabel="cost (dotted: the mean)")
    if len(shown) < len(palette):
        axes.set_ylabel(f"the {len(shown)} most played of {len(palette)}")
    axes.locator_params(axis="x", nbins=4)
    axes.set_title(f"Check: {result['verdict']}", loc="right")


def _fitted(name: str, lines: int) -> str:
    """Names that are alike tend to differ at an end, so a long one loses its middle."""
    if len(name) > _LINE * lines:
        half = _LINE * lines // 2
        name = f"{name[: half - 1]}…{name[-half:]}"
    return textwrap.fill(name, _LINE)
