"""The agenda: a binary heap of future visits and exits."""

import math
from typing import NamedTuple

import numpy as np

from depu.arrays import Floats, Integers
from depu.jit.decorators import inline

_ONE = np.uint64(1)


class Agenda(NamedTuple):
    """The root is at place 1, and unused places hold an infinite time."""

    times: Floats
    codes: Integers  # a leg to visit; or, for an exit, the strategy's number with its bits flipped
    costs: Floats
    size: Integers


def make_agenda(capacity: int = 256) -> Agenda:
    times = np.full(capacity, math.inf)
    times[0] = -math.inf  # stops an event from rising past the root
    return Agenda(times, np.zeros(capacity, np.int64), np.zeros(capacity), np.zeros(1, np.uint64))


def doubled(agenda: Agenda) -> Agenda:
    larger = make_agenda(2 * len(agenda.times))
    for new, old in zip(larger, agenda, strict=True):
        new[: len(old)] = old
    return larger


@inline
def is_full(agenda: Agenda) -> bool:
    return np.int64(agenda.size[0]) + 2 >= len(agenda.times)


@inline
def schedule(agenda: Agenda, time: float, code: int, cost: float) -> None:
    agenda.size[0] += _ONE
    _rise(agenda, agenda.size[0], time, code, cost)


@inline
def remove_first(agenda: Agenda) -> None:
    """Sink the gap to a leaf, which needs no unpredictable branch, and fill it with the last."""
    last = agenda.size[0]
    time, code, cost = agenda.times[last], agenda.codes[last], agenda.costs[last]
    agenda.times[last] = math.inf
    agenda.size[0] = last - _ONE
    gap = _ONE
    while gap + gap < last:
        child = gap + gap
        child += np.uint64(agenda.times[child + _ONE] < agenda.times[child])
        _move(agenda, child, gap)
        gap = child
    if last > _ONE:
        _rise(agenda, gap, time, code, cost)


@inline
def _rise(agenda: Agenda, place: np.uint64, time: float, code: int, cost: float) -> None:
    while time < agenda.times[place >> _ONE]:
        _move(agenda, place >> _ONE, place)
        place >>= _ONE
    agenda.times[place], agenda.codes[place], agenda.costs[place] = time, code, cost


@inline
def _move(agenda: Agenda, source: np.uint64, target: np.uint64) -> None:
    agenda.times[target] = agenda.times[source]
    agenda.codes[target] = agenda.codes[source]
    agenda.costs[target] = agenda.costs[source]
