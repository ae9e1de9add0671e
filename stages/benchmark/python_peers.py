"""The M/M/1 queue in Ciw and in SimPy, with nothing of depu in the way."""

import random
import statistics
from collections.abc import Generator
from typing import Any

import ciw
import simpy

from stages.benchmark.workloads import LOAD


def in_ciw(customers: int, seed: int) -> float:
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Exponential(LOAD)],
        service_distributions=[ciw.dists.Exponential(1.0)],
        number_of_servers=[1],
    )
    ciw.seed(seed)
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(customers)
    return statistics.fmean(r.exit_date - r.arrival_date for r in simulation.get_all_records())


def in_simpy(customers: int, seed: int) -> float:
    """Two processes and a store, which makes fewer events than a process for each customer."""
    environment, exponential = simpy.Environment(), random.Random(seed).expovariate
    queue = simpy.Store(environment)

    def arrive() -> Generator[Any, Any, None]:
        for _ in range(customers):
            yield environment.timeout(exponential(LOAD))
            queue.put(environment.now)

    def serve() -> Generator[Any, Any, float]:
        total = 0.0
        for _ in range(customers):
            came = yield queue.get()
            yield environment.timeout(exponential(1.0))
            total += environment.now - came
        return total

    environment.process(arrive())
    server = environment.process(serve())
    environment.run()
    return float(server.value or 0.0) / customers
