"""Running a trial on many seeds."""

import time
from collections.abc import Callable
from typing import Any

from joblib import Parallel, delayed

import depu
from depu.results.estimates import Estimates
from depu.support.arrays import Floats


def on_seeds(trial: Callable[..., Any], seeds: int, *arguments: Any) -> list[Any]:
    """`trial(*arguments, seed)`, on every core."""
    return Parallel(-1)(delayed(trial)(*arguments, seed) for seed in range(seeds))


def timed_solve(game: Any, seed: int) -> tuple[depu.Solution, float]:
    """With default settings, and its processor seconds. Compile the game's loop first."""
    start = time.process_time()
    found = depu.solve(game, seed=seed)
    return found, time.process_time() - start


def covered(estimates: Estimates, measure: str, exact: Floats | float) -> list[bool]:
    low, high = estimates.intervals(measure).T
    return ((low - 1e-9 <= exact) & (exact <= high + 1e-9)).tolist()
