"""A study's trajectory figure, its table with the check, and its sweep if it has one."""

import textwrap
from typing import Any

import pandas as pd

from depu.plots.solution import solution_figure
from depu.plots.style import legend, literal, panels
from stages.common import drawing, latex
from stages.common.data import Data, where
from stages.common.latex import number, text
from stages.common.regret import relative_regrets
from stages.common.show import main

_MOST_LISTED = 20
_MOST_SHOWN = 3  # equilibria; the data has them all


def plot(data: Data) -> None:
    solutions = data["solutions"]
    own = solutions[solutions["value"].isna()]
    shown = list(where(own, shown=True).groupby("equilibrium"))
    runs = [(_course(data, number), _result(rows)) for number, rows in shown[:_MOST_SHOWN]]
    drawing.publish(solution_figure(runs), data, f"{data.name}/trajectory")
    tables = [_table(rows, own) for _, rows in shown[:_MOST_SHOWN]]
    if len(shown) > _MOST_SHOWN:
        tables.append(f"The data holds {len(shown) - _MOST_SHOWN} more equilibria.")
    latex.publish("\n\\par\\medskip\n".join(tables), data)
    if len(own) < len(solutions):
        _sweep(data, where(solutions.dropna(subset="value"), shown=True))


def _course(data: Data, equilibrium: Any) -> pd.DataFrame:
    rows = where(data["courses"], equilibrium=equilibrium)
    table = rows.pivot(index="customers", columns="strategy", values="share")
    return table[rows["strategy"].unique()]


def _result(rows: pd.DataFrame) -> dict[str, Any]:
    cost, margin = rows["cost"], rows["cost_margin"]
    return rows.iloc[0].to_dict() | {
        "strategies": list(rows["strategy"]),
        "shares": list(rows["share"]),
        "costs": list(cost),
        "cost_intervals": list(zip(cost - margin, cost + margin, strict=True)),
    }


def _table(rows: pd.DataFrame, every_run: pd.DataFrame) -> str:
    listed = rows.nlargest(_MOST_LISTED, "share").sort_index()
    cells = [
        [_name(name), number(share), number(cost, "#.4g"), rf"$\pm$ {number(margin, '.2g')}"]
        for name, share, cost, margin in listed[["strategy", "share", "cost", "cost_margin"]].values
    ]
    first = rows.iloc[0]
    alike = len(where(every_run, equilibrium=first["equilibrium"])) // len(rows)
    outcome = "found this equilibrium" if first["equilibrium"] else "found no equilibrium"
    note = f"{first['message']} {alike} of {len(every_run) // len(rows)} runs {outcome}."
    note += f" The solver stopped after {first['customers']:,} customers: {first['stopped']}."
    if len(listed) < len(rows):
        note += f" Only the {len(listed)} most played strategies are listed."
    table = latex.tabular("lrrr", ["Strategy", "Share", "Cost", r"95\% interval"], cells)
    return rf"{table}\par\smallskip\parbox{{0.8\linewidth}}{{\raggedright\small {text(note)}}}"


def _name(strategy: str) -> str:
    lines = textwrap.wrap(strategy, 36)
    if len(lines) == 1:
        return text(strategy)
    return r"\shortstack[l]{" + r"\\".join(map(text, lines)) + "}"


def _sweep(data: Data, rows: pd.DataFrame) -> None:
    parameter = literal(data.params[data.name.replace("/", ".")]["sweep"]["parameter"])
    figure, (left, right) = panels(1, 2, 2.9, width_ratios=[3, 2])
    lines = []
    for group, colour in drawing.by_strategy(rows):
        # The line follows the equilibrium found most often. Any others stand apart as crosses.
        usual, other = group[group["equilibrium"] <= 1], group[group["equilibrium"] > 1]
        lines += left.plot(usual["value"], usual["share"], "o-", color=colour)
        left.plot(other["value"], other["share"], "x", color=colour, markersize=4)
    checks = relative_regrets(rows)
    right.vlines(
        checks["value"], 100 * checks["relative_low"], 100 * checks["relative_high"], "0.3"
    )
    for passed, marker in ((True, "o"), (False, "X")):
        points = checks[(checks["equilibrium"] > 0) == passed]
        right.plot(points["value"], 100 * points["relative"], marker, color="0.2", markersize=5)
    left.set(title="(a) Shares (×: another equilibrium)", xlabel=parameter, ylabel="share")
    right.set(title="(b) Regret (×: check not passed)", xlabel=parameter, ylabel="% of mean cost")
    names = [literal(textwrap.fill(name[:72], 36)) for name in rows["strategy"].unique()]
    legend(figure, lines[:_MOST_LISTED], names[:_MOST_LISTED], columns=3)
    drawing.publish(figure, data, f"{data.name}/sweep")


if __name__ == "__main__":
    main(plot)
