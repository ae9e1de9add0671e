"""Fig. 14 and Table 2: nested replicator dynamics against DERD, by the paper's own measure.

The measure is the largest entry of the replicator derivative, taken from each run's own fitness
estimates at regular intervals. The reading before the first update is left out: it is always 0.
"""

from collections.abc import Callable, Sequence
from itertools import product
from typing import Any

import numpy as np

from depu.core.dynamics import Trajectory, evolve, nested
from depu.core.evolution import fitness_of
from depu.core.rules import Replicator
from depu.core.rules.replicator import derivative
from stages.simulating.jobs import Tables
from stages.simulating.run import Run, main

_POINTS_A_DECADE = 8


def simulate(run: Run) -> None:
    section = run["performance"]
    common = {
        "model": run["models.two_node_travel"],
        "start": section["start"],
        "initial_estimate": section["initial_estimate"],
        "selection_intensity": run["selection_intensity"],
        "precisions": section["precisions"],
    }
    grid, intervals = section["nested"], section["intervals"]
    for batch, length, step, every in product(
        grid["customers"], grid["iterations"], grid["steps"], intervals
    ):
        seeds, steps = run.scaled(section["seeds"], length, least=2)
        labels = {"method": "RD", "batch": batch, "length": length, "step": step, "every": every}
        how = {"rule": Replicator(step), "steps": steps, "customers": batch, "every": every}
        for seed in range(seeds):
            run.add(labels | {"seed": seed}, steps * batch, _measure, loop=nested, **how, **common)

    grid = section["derd"]
    for rate, length, step, every in product(
        grid["learning_rates"], grid["customers"], grid["steps"], intervals
    ):
        seeds, customers = run.scaled(section["seeds"], length)
        labels = {"method": "DERD", "rate": rate, "length": length, "step": step, "every": every}
        how = {"rule": Replicator(step), "customers": customers, "learning_rate": rate}
        for seed in range(seeds):
            how |= {"loop": evolve, "every": every}
            run.add(labels | {"seed": seed}, customers, _measure, **how, **common)


def _measure(loop: Callable[..., Trajectory], precisions: Sequence[float], **how: Any) -> Tables:
    customers, _, shares, costs = np.split(loop(**how)._rows[1:], [1, 2, 4], axis=1)
    customers = customers.ravel()
    size = np.abs(derivative(shares, fitness_of(costs, how["selection_intensity"]))).max(axis=1)
    lowest = np.minimum.accumulate(size)
    reached = [customers[lowest <= target].min(initial=np.inf) for target in precisions]
    # The same marks for every run, so that the runs can be compared at each.
    first, last = np.ceil(_POINTS_A_DECADE * np.log10(customers[[0, -1]]))
    marks = np.ceil(10 ** (np.arange(first, last + 1) / _POINTS_A_DECADE))
    readings = np.maximum(np.searchsorted(customers, marks, side="right") - 1, 0)
    return {
        "reached": {"precision": precisions, "customers": reached, "total": customers[-1]},
        "curves": {"customers": marks, "lowest": lowest[readings]},
    }


if __name__ == "__main__":
    main(simulate)
