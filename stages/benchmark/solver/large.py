"""Many parallel queues."""

import numpy as np

import depu
from stages.benchmark.markdown import figure, section
from stages.benchmark.solver.formulas import Queues
from stages.benchmark.solver.runs import on_seeds, timed_solve

SEEDS = 20
_CASES = [(20, 0.75, True), (60, 0.8, False), (100, 0.7, True), (100, 0.85, True)]


def _run(count: int, load: float, unlike: bool, seed: int) -> tuple[float, ...]:
    alike = Queues(load * count, (1,) * count, (1.0,) * count)
    queues = Queues.at_random(count, load, seed) if unlike else alike
    depu.check(queues.game, queues.equilibrium(), customers=1_000)  # compiles
    found, seconds = timed_solve(queues.game, seed)
    errors = np.abs(found.estimates.values("share") - queues.equilibrium())
    width = np.median(np.ptp(found.estimates.intervals("share"), axis=1))
    return np.quantile(errors, 0.9) * count, width * count, found.converged, seconds


def report(seeds: int) -> str:
    rows = []
    for count, load, unlike in _CASES:
        error, width, passed, seconds = np.array(on_seeds(_run, seeds, count, load, unlike)).T
        rows.append(
            [
                f"{count} {'unlike' if unlike else 'like'}, at load {load}",
                f"{((error <= 0.02) & (width < 0.05)).sum()} of {seeds}",
                f"{error.max():.2%}",
                f"{width.max():.2%}",
                f"{passed.sum():.0f}",
                f"{figure(np.median(seconds))}, {figure(seconds.max())}",
            ]
        )
    note = (
        "Default settings. Unlike queues have 1 to 4 servers and rates of 0.7 to 1.8, drawn anew "
        "for each seed. A run is right if nine shares in ten are within 2% of the mean share of "
        "Erlang's answer, and the median interval is under 5% of it wide. The next two columns "
        "give the worst run's. Times are processor seconds."
    )
    header = ["Queues", "Right", "Error", "Width", "Checks passed", "Median and longest time"]
    return section("Many strategies", note, header, rows)
