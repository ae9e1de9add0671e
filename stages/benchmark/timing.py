"""Timing on a machine whose speed drifts: contenders take turns, and the median counts."""

import gc
import statistics
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeVar

Key = TypeVar("Key")
Run = Callable[[int, int], float]  # from customers and a seed to the mean cost


class Effort(NamedTuple):
    rounds: int
    scale: float

    def customers(self, at_full_size: int) -> int:
        return round(self.scale * at_full_size)


FULL, QUICK = Effort(rounds=5, scale=1.0), Effort(rounds=3, scale=0.1)


class Job(NamedTuple):
    run: Run
    customers: int


@dataclass(frozen=True)
class Timing:
    customers: int
    seconds: tuple[float, ...]
    costs: tuple[float, ...]

    @property
    def median(self) -> float:
        return statistics.median(self.seconds)

    @property
    def rates(self) -> list[float]:
        """Customers a second, in each round."""
        return [self.customers / seconds for seconds in self.seconds]

    @property
    def rate(self) -> float:
        return statistics.median(self.rates)


def timed(function: Callable[..., Any], *arguments: Any) -> tuple[float, Any]:
    """The wall time of a call, and its result."""
    gc.collect()  # so that nobody pays for another's garbage
    start = time.perf_counter()
    result = function(*arguments)
    return time.perf_counter() - start, result


def in_turns(jobs: Mapping[Key, Job], rounds: int) -> dict[Key, Timing]:
    """Run every job once a round, with the round as its seed, after a short run that compiles."""
    for job in jobs.values():
        job.run(1_000, 0)
    gc.freeze()  # or the Python peers would pay for scanning the compilers' many objects
    results = [
        {key: timed(job.run, job.customers, seed) for key, job in jobs.items()}
        for seed in range(1, rounds + 1)
    ]
    return {
        key: Timing(job.customers, *zip(*(result[key] for result in results), strict=True))
        for key, job in jobs.items()
    }
