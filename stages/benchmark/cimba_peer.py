"""The M/M/1 queue in cimba: two compiled processes and a store of arrival times."""

import cimba as cb
from cimba import inputs

from stages.benchmark.workloads import LOAD


class Queue(cb.Model):
    customers: cb.Param[int] = 1
    gap: cb.Input[float] = inputs.dist.exponential(mean=1 / LOAD)
    service: cb.Input[float] = inputs.dist.exponential(mean=1.0)
    waiting: cb.Store[float]
    total: cb.Output[float]

    @cb.process
    def arrive(self) -> None:
        for _ in range(self.customers):
            cb.hold(self.gap.next())
            self.waiting.put(cb.now())

    @cb.process
    def serve(self) -> None:
        total = 0.0
        for _ in range(self.customers):
            came = self.waiting.get()
            cb.hold(self.service.next())
            total += cb.now() - came
        self.total = total


def in_cimba(customers: int, seed: int) -> float:
    queue = Queue()
    queue.customers = customers
    until_all_have_left = cb.Window(warmup=0, duration=100.0 * customers)
    experiment = cb.Experiment(queue, replications=1, window=until_all_have_left, seed=seed)
    return float(experiment.run(workers=1)[queue].total.values.item()) / customers
