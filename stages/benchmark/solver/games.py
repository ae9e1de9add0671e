"""Small games of many kinds."""

from typing import Any

import numpy as np
from joblib import Parallel, delayed

import depu
from stages.benchmark.markdown import figure, section
from stages.benchmark.solver.formulas import Queues
from stages.benchmark.solver.jockeying import random_jockeying
from stages.benchmark.solver.runs import timed_solve
from stages.further.known_answers.exact_costs import EXAMPLES
from stages.further.known_answers.wardrop import equilibria

SEEDS = 5
_RATES, _FACTORS = (2, *range(5, 61, 5)), (0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10)


def _cases(seeds: int) -> dict[str, list[tuple[Any, Any, int]]]:
    """For each row: its games, each with its exact equilibria if they are known, and a seed."""
    floors, examples = depu.example("four_floor"), {depu.example(n): f for n, f in EXAMPLES.items()}
    known = [(game, equilibria(game, formula)) for game, formula in examples.items()]
    full = [Queues(7 * load, (1, 1), (4, 3)) for load in (0.95, 0.98)]
    swept = [floors.with_terms(arrival_rate=rate) for rate in _RATES]
    swept += [floors.with_patience_times(factor) for factor in _FACTORS]
    return {
        f"{len(known)} examples with a formula": [(*own, n) for own in known for n in range(seeds)],
        "Two queues, at loads of 0.95 and 0.98": [
            (own.game, [own.equilibrium()], seed) for own in full for seed in range(seeds)
        ],
        "Random jockeying games": [(random_jockeying(n), None, 0) for n in range(8 * seeds)],
        "The four-floor sweeps": [(game, None, 0) for game in swept],
    }


def _run(game: Any, exact: Any, seed: int) -> tuple[float, ...]:
    depu.check(game, game.choices.equal, customers=1_000)  # compiles
    found, seconds = timed_solve(game, seed)
    error = np.abs(found.shares.to_numpy() - exact).max(axis=1).min() if exact else np.nan
    return found.converged, found.found and not found.converged, error, seconds


def report(seeds: int) -> str:
    rows = []
    for name, cases in _cases(seeds).items():
        passed, located, error, seconds = np.array(Parallel(-1)(delayed(_run)(*c) for c in cases)).T
        counts = (f"{own:.0f}" for own in (len(cases), passed.sum(), located.sum()))
        worst = "" if np.isnan(error).all() else f"{error.max():.4f}"
        rows.append(
            [name, *counts, worst, f"{figure(np.median(seconds))}, {figure(seconds.max())}"]
        )
    note = (
        "Default settings. The random games have 2 to 6 nodes, 3 to 12 strategies and loads of 0.4 "
        "to 1.1. Times are processor seconds."
    )
    header = ["Games", "Runs", "Passed", "Only located", "Worst share", "Median and longest time"]
    return section("Small games", note, header, rows)
