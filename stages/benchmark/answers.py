"""Whether the timed runs gave the same answers."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import stats

from stages.benchmark.markdown import section, yes_or_no
from stages.benchmark.speed import WORK, Races
from stages.benchmark.timing import Effort, Run

_FALSE_ALARMS = 1e-4  # for each comparison
_REFERENCE_CUSTOMERS, _FEWEST_RUNS, _MOST_RUNS = 40_000_000, 20, 200


def compare(races: Races, effort: Effort) -> tuple[str, bool]:
    """A table of mean costs, and whether every peer's agrees with depu's."""
    rows, agreed = [], True
    for (work, contender), timing in races.items():
        if work not in WORK:
            continue
        verdict = "", ""
        if contender != "depu":
            reference = _reference(WORK[work], timing.customers, effort)
            same = agree(timing.costs, reference)
            verdict, agreed = (_interval(reference), yes_or_no(same)), agreed and same
        rows.append((work, contender, f"{timing.customers:,}", _interval(timing.costs), *verdict))
    note = (
        "Mean costs of the timed runs, with 95% intervals over their seeds. A run starts empty, "
        "and under DERD its shares move, so the cost depends on its length: each peer is compared "
        "with many depu runs as long as its own. Under DERD the cost is the population's own "
        "estimate, averaged over the run. The exact long-run cost of M/M/1 is 10."
    )
    header = "Work", "Contender", "Customers", "Mean cost", "depu at that length", "Agree"
    return section("Answers", note, header, rows), agreed


def agree(costs: Sequence[float], reference: Sequence[float]) -> bool:
    """A t-test with the reference's spread alone, so that a noisy peer gains nothing by it."""
    error = np.std(reference, ddof=1) * math.sqrt(1 / len(costs) + 1 / len(reference))
    margin = stats.t.isf(_FALSE_ALARMS / 2, len(reference) - 1) * error
    return bool(abs(np.mean(costs) - np.mean(reference)) <= margin)


def _reference(run: Run, customers: int, effort: Effort) -> list[float]:
    runs = min(max(effort.customers(_REFERENCE_CUSTOMERS) // customers, _FEWEST_RUNS), _MOST_RUNS)
    return [run(customers, effort.rounds + 1 + number) for number in range(runs)]


def _interval(costs: Sequence[float]) -> str:
    return f"{np.mean(costs):.3f} ± {stats.t.isf(0.025, len(costs) - 1) * stats.sem(costs):.3f}"
