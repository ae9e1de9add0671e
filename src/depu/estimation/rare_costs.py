"""How much of a cost may hang on events too rare for the run to have seen.

If an event did not occur among n customers, its chance may still be 3.7 / n (the "rule of three",
at 97.5%). In a queue such events come in clusters, so twice that is allowed for.
"""

from functools import lru_cache

import numpy as np

from depu.estimation.outcomes import Batches
from depu.estimation.requests import Subject
from depu.model.distributions import Distribution
from depu.support.arrays import Floats, Records, dot

UNSEEN = 7.4  # events
_FEWEST_FOR_OUTLIER = 1_000
_DEPTHS = np.geomspace(1e-3, 300, 80)  # logarithms of how much rarer than that


def allowances(subject: Subject, batches: Batches, costs: Floats) -> Floats:
    """For each strategy: by how much its cost could be lower, and higher, for that reason.

    A scenario states the best and the worst that can befall a customer, and the moments of its
    services. Of a user's simulator there is only the best and the worst that was ever seen.
    """
    counts = np.maximum(batches["count"].sum(axis=0), 1)
    least, most = (
        subject.structure.fixed_costs if subject.game else _extremes(subject, batches, costs)
    )
    usual = np.clip(costs, least, np.maximum(least, most))
    found = np.nan_to_num(np.maximum([usual - least, most - usual], 0.0)) * UNSEEN / counts
    if subject.game:
        found[1] += _long_services(subject, batches, counts)
    return found


def _extremes(subject: Subject, batches: Batches, costs: Floats) -> Floats:
    """A cost that alone makes an eighth of a run's variance is remembered for the later runs."""
    books = batches.books.reshape(-1, len(costs))
    found = ends(books)
    alone = np.abs(found - costs).max(axis=0) ** 2 > squares_about(books, costs) / 8
    for place, (least, most) in subject.outliers.items():
        found[:, place] = min(found[0, place], least), max(found[1, place], most)
    alone &= books["count"].sum(axis=0) >= _FEWEST_FOR_OUTLIER
    for place in np.flatnonzero(alone).tolist():
        subject.outliers[place] = tuple(found[:, place])
    return found


def ends(books: Records) -> Floats:
    """For each strategy, the least and the most that anyone paid."""
    seen = books["count"] > 0
    return np.array(
        [
            books["least"].min(0, where=seen, initial=np.inf),
            books["most"].max(0, where=seen, initial=-np.inf),
        ]
    )


def squares_about(books: Records, centres: Floats | float) -> Floats:
    """For each strategy, the sum of its costs' squared distances from a centre."""
    shift = books["origin"] - centres
    return (books["squares"] + shift * (2 * books["total"] + shift * books["count"])).sum(axis=0)


def _long_services(subject: Subject, batches: Batches, counts: Floats) -> Floats:
    """Waits grow with the mean square of a service, and a run sees only part of a long tail's."""
    game, visits = subject.game, subject.structure.visits
    assert game
    served = np.maximum(batches["served"].sum(axis=0), 1)
    waits = batches["wait"].sum(axis=0) / served
    hidden = np.array(
        [
            _hidden(node.service, int(n).bit_length())[1]
            for node, n in zip(game.nodes, served, strict=True)
        ]
    )
    # A node that few reach can add little to a strategy that many play.
    playing = np.maximum(batches.books["count"][:, 0].sum(axis=0), 1)
    reached = visits * np.minimum(served[:, None] / playing, 1)
    longer = dot(reached.T, waits * hidden / np.maximum(1 - hidden, 1e-12))
    for place, (group, _, plan) in enumerate(game.players):
        services = {game.nodes[visit.node].service for visit in plan.visits}
        size = int(counts[place]).bit_length()
        own = sum(service.mean * _hidden(service, size)[0] for service in services)
        longer[place] += own * group.service_factor * group.count_service_time
    return longer * [group.time_cost for group, _, _ in game.players]


@lru_cache(maxsize=4096)
def _hidden(service: Distribution, bits: int) -> tuple[float, float]:
    """The parts of the mean and of the mean square that lie beyond the reach of 2^bits draws."""
    if not service.sd:
        return 0.0, 0.0
    depths = np.append(0.0, _DEPTHS)
    chances = min(UNSEEN / 2 ** (bits - 0.5), 0.5) * np.exp(-depths)
    times = service.exceeded(chances) / np.sqrt(service.mean_square)
    first, second = (np.trapezoid((times**k - times[0] ** k) * chances, depths) for k in (1, 2))
    return min(first * np.sqrt(service.mean_square) / service.mean, 1.0), min(second, 1.0)
