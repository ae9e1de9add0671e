"""Fig. 7: DERD and DEMR on the two-node model, over a range of learning rates.

DEMR runs under both copy rules, since the paper's claims are tested under each.
"""

from itertools import product

from depu.rules import Moran, Replicator
from stages.common import jobs
from stages.common.run import Run, main


def simulate(run: Run) -> None:
    section = run["depu_trajectories"]
    seeds, customers = run.scaled(section["seeds"], section["customers"])
    rules = {
        "DERD": Replicator(section["step"]),
        "DEMR weighted": Moran(section["population"], weighted=True),
        "DEMR printed": Moran(section["population"], weighted=False),
    }
    shown = ("DERD", "DEMR weighted" if run["moran.weighted"] else "DEMR printed")
    rates = sorted({section["learning_rate"], *section["learning_rates"]})
    for method, rate, seed in product(rules, rates, range(seeds)):
        run.add(
            {"method": method, "learning_rate": rate, "seed": seed},
            customers,
            jobs.depu_run,
            model=run["models.two_node_travel"],
            rule=rules[method],
            customers=customers,
            start=section["start"],
            learning_rate=rate,
            initial_estimate=section["initial_estimate"],
            selection_intensity=run["selection_intensity"],
            late=run["late_fraction"],
            keep_course=seed == 0 and method in shown,
        )


if __name__ == "__main__":
    main(simulate)
