"""The two calls that any simulator can make."""

import math
import random

import pytest

import depu


def play(population, cost):
    while not population.finished:
        strategy = population.draw()
        population.report(strategy, cost(strategy))
    return population.solution


def test_rewards_work_as_costs_do():
    rng = random.Random(0)
    means = {"poor": -1.0, "rich": -2.0}
    solution = play(depu.Population(list(means)), lambda name: rng.gauss(means[name], 0.1))
    assert solution.converged
    assert solution.shares["rich"] > 0.98


def test_it_stops_within_its_budget_and_then_ignores_reports():
    rng, population = random.Random(0), depu.Population(["a", "b"], budget=3_000, tolerance=1e-6)
    assert population.solution is None
    solution = play(population, lambda _: rng.expovariate(1))
    assert solution.stopped == "budget ended"
    assert solution.customers == 3_000
    population.report(population.draw(), 1.0)
    assert population.finished
    assert population.solution is solution


@pytest.mark.parametrize(
    ("strategy", "cost", "message"),
    [("fsat", 1.0, "Did you mean .*fast"), ("fast", math.nan, "finite"), ("fast", None, "finite")],
)
def test_a_bad_report_is_refused(strategy, cost, message):
    with pytest.raises(depu.DepuError, match=message):
        depu.Population(["fast", "slow"]).report(strategy, cost)
