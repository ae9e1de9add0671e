"""Moving without a Jacobian: from the start to near an equilibrium.

It takes strides along replicator dynamics, each only once a run has shown which way is down, so
that noise cannot throw it into another basin. Strides halve when they turn back (Kesten's rule).
Where every customer is sure to wait their turn, a formula gives the slopes nearly enough for
Newton's steps, at no cost in customers.
"""

import numpy as np

from depu.estimation import linear_game
from depu.estimation.local_game import clear, replicator_weights
from depu.estimation.measurement import Measurement
from depu.estimation.requests import Plan, Subject
from depu.model.choices import Choices
from depu.model.game import Game
from depu.solvers.state import State
from depu.support.arrays import Floats, dot

_BATCHES = 8
_LIGHT = 0.3  # a load below which the formula's slope says little of a long step
_FULL = 0.999  # a load from which a start is moved


def with_room(subject: Subject, shares: Floats) -> Floats:
    """The start, moved if it fills a node: half way from full to the least load that can be had."""
    loads, members = subject.structure.loads, subject.choices.members
    if (loads @ shares).max(initial=0) < _FULL:
        return shares
    from scipy.optimize import linprog

    # The unknowns are the shares, and the highest load.
    rows = np.hstack([loads, -np.ones((len(loads), 1))])
    sums = np.pad(members, [(0, 0), (0, 1)])
    peak = linprog(np.append(0 * shares, 1), rows, 0 * rows[:, 0], sums, np.ones(len(sums))).x
    limit = (1 + peak[-1]) / 2 if peak[-1] < 1 else peak[-1]
    even, now = loads @ peak[:-1], loads @ shares
    over = now > limit
    part = ((now - limit)[over] / (now - even)[over]).max(initial=0) if peak[-1] < 1 else 0.0
    return subject.choices.tidied(shares + part * (peak[:-1] - shares))


def approaching(state: State) -> Plan[None]:
    """Stride until the way turns back, or until runs four times as long show no way at all."""
    subject, settings, start, idle = state.subject, state.settings, state.shares, 0
    if settings.by_formula and (yield from _by_formula(state)):
        return
    for _ in range(settings.strides):
        # Where a period is long, one is evidence enough, and several would use up the budget.
        batches = 1 if (_BATCHES + 1) * subject.grain > settings.budget / 50 else _BATCHES
        size = max(state.size, state.fewest) if batches > 1 else 1
        if subject.used + size > settings.budget / 3:
            return
        gone = state.shares - start
        state.here = yield from state.measure(size, batches)
        if not stride(state, state.here):
            state.size, idle = 2 * size, idle + 1
            if idle > 2 or (subject.choices.counts(state.here.contenders) == 1).all():
                return
        elif dot(state.move, gone) < 0 and state.here.settles and batches > 1:
            return


def _by_formula(state: State) -> Plan[bool]:
    """Newton's steps on lengthening runs, until the costs are known to the tolerance."""
    subject, settings, choices = state.subject, state.settings, state.subject.choices
    while subject.game and (slopes := _slopes(subject.game, state)) is not None:
        size = max(state.size / 2, state.fewest / 2)
        if subject.used + size > settings.budget / 10:
            return True
        state.here = here = yield from state.measure(size)
        gaps, errors = here.gaps
        trust = np.maximum(
            1 - (errors / (np.abs(gaps) + errors / 10 + 1e-300)) ** 2, settings.least_trust
        )
        points, _ = linear_game.equilibria(
            state.shares, np.nan_to_num(trust * gaps)[None], slopes[None], choices.of
        )
        way = _filling(subject, state.shares, points[0] - state.shares)
        state.go(
            state.shares + (points[0] - state.shares) / max(1.0, way / settings.reach),
            min(way, settings.reach),
        )
        state.size, state.lately = 2 * size * settings.slow_growth, state.shares > 0
        if not here.settles or (errors / here.scales).mean() < settings.tolerance:
            return here.settles
    return False


def _slopes(game: Game, state: State) -> Floats | None:
    """The Jacobian by Sakasegawa's formula for a wait; None unless it decides every share."""
    structure, choices = state.subject.structure, game.choices
    loads, tangents = structure.loads, choices.tangents(choices.of >= 0)
    queues = np.array([0 < node.capacity < np.inf for node in game.nodes])
    holds = any(visit.hold for *_, plan in game.players for visit in plan.visits)
    if (
        holds
        or game.period
        or len(game.priorities) > 1
        or (structure.visits != (loads > 0))[queues].any()
    ):
        return None
    nodes, loads = (
        [node for node, own in zip(game.nodes, queues, strict=True) if own],
        loads[queues],
    )
    load, power = (
        (loads @ state.shares).clip(_LIGHT, None),
        np.sqrt([2 * node.servers + 2 for node in nodes]) - 1,
    )
    sizes = [node.service.mean_square / node.service.mean / node.servers / 2 for node in nodes]
    rises = (
        sizes * load**power / (1 - load) * (power / load + 1 / (1 - load))
        if (load < 1).all()
        else 0 * load
    )
    slopes = structure.time_costs[:, None] * ((loads > 0).T * rises) @ loads
    return slopes if 0 < tangents.shape[1] == np.linalg.matrix_rank(slopes @ tangents) else None


def _filling(subject: Subject, shares: Floats, move: Floats) -> float:
    """The largest part of a node's spare capacity that a move takes."""
    loads = subject.structure.loads
    return (loads @ move / np.maximum(1 - loads @ shares, 1e-9)).max(initial=0)


def stride(state: State, here: Measurement) -> bool:
    """Move away from the clearly dearer strategies, or from any whose queue grows. Did it?"""
    choices, shares = here.choices, state.shares
    gaps = clear(*here.gaps, state.settings.sure) if here.settles else 1.0 * here.unbounded
    if not (move := flow(choices, shares, gaps, replicator_weights(choices, shares))).any():
        return False
    state.stride /= 1 + (dot(move, state.move) < 0)
    longest = np.maximum.reduceat(np.abs(move) / (shares + choices.equal), choices.bounds[:-1])
    move *= state.stride * (1 if here.settles else 2) / np.maximum(longest, 1e-300)[choices.of]
    state.go(moved(state, shares, move), state.stride)
    return True


def flow(choices: Choices, shares: Floats, costs: Floats, weights: Floats) -> Floats:
    """The replicator's direction. An absent strategy cannot fall, and has no say in the mean."""
    free = ~np.isnan(costs)
    while True:
        move = (
            -weights
            * free
            * choices.above_mean(np.where(free, costs, np.nan), weights * free + 1e-300)
        )
        if not (stuck := (shares == 0) & (move < 0)).any():
            return move
        free &= ~stuck


def moved(state: State, shares: Floats, move: Floats) -> Floats:
    """As far as leaves each node enough of its spare capacity."""
    move = state.subject.choices.normalised(np.maximum(shares + move, 0.0)) - shares
    return shares + move / max(1.0, _filling(state.subject, shares, move) / state.settings.reach)
