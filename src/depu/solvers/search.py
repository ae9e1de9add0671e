"""One run of the solver. `searching` is all of it, and each phase has a function below.

It is a stochastic Josephy-Newton method in a trust region, on runs that lengthen as the gaps
between the costs sink into their noise. The methods page has the equations.
"""

from dataclasses import replace

import numpy as np

from depu.engines.choice import Engine, Model
from depu.estimation.jacobians import Jacobian, differencing, steepness
from depu.estimation.local_game import LocalGame
from depu.estimation.location import Location, local_game, locate
from depu.estimation.measurement import Measurement
from depu.estimation.regret import judge
from depu.estimation.requests import Plan, Subject, carry_out
from depu.results.check import Check
from depu.results.solution import Solution, Stop
from depu.solvers import stopping
from depu.solvers.approach import approaching, stride, with_room
from depu.solvers.drift import drifting
from depu.solvers.settings import Settings
from depu.solvers.state import State
from depu.support.arrays import Floats
from depu.support.errors import Overcrowded

_ASTRAY = 0.02  # a regret, as a part of the costs' scale
_FEW = 8  # strategies, whose Jacobian is worth a try even while lost
_DRAWS = 60  # enough to steer by


def solve_from(
    model: Model,
    engine: Engine,
    settings: Settings,
    start: Floats,
    seed: int,
    follow: bool = True,
    progress: bool = False,
) -> Solution:
    plan = searching(State(Subject.of(model, engine), settings, start, follow))
    return carry_out(plan, model, engine, seed, settings.budget, progress)


def searching(state: State) -> Plan[Solution]:
    """`state.best` holds the answer so far."""
    subject, settings = state.subject, state.settings
    state.shares = with_room(subject, state.shares)
    state.size = min(settings.first_run * len(state.shares), settings.budget / 20)
    if not subject.game:  # only a run shows how long a period is
        yield from subject.ask(state.shares, min(100, settings.budget // 100), (state.label(), 0))
    stopped: Stop = "still running"
    try:
        if state.follow:
            yield from approaching(state)
        while stopped == "still running":
            state.size = max(state.size, state.fewest)
            yield from _correcting(state)
            yield from _differencing(state)
            last = state.left < (1 + settings.slow_growth) * state.size
            here = yield from state.measure(state.left if last else state.size)
            location = _check(state, here, last)
            stopped = stopping.decide(state, here, location, last)
            if stopped != "still running":
                break
            local = _linearised(state, here)
            state.lost = _is_lost(state, here, local)
            if state.lost:
                state.here, state.effort = here, settings.blurred
                state.size *= settings.slow_growth**2
                yield from drifting(state, min(2 * state.size, state.left / 3))
                state.lately = state.shares > 0
            else:
                _move(state, here, local, settings.least_trust)
                _plan(state, here, local, location)
    except Overcrowded:
        if state.best is None:
            raise
        stopped = "unbounded" if state.best.check.unbounded else "budget ended"
    assert state.best
    whole = replace(state.best, customers=subject.used, trajectory=state.course())
    state.best = stopping.ended(whole, stopped)
    return state.best


def _correcting(state: State) -> Plan[None]:
    """After a step that was long or cut short, take others on short runs while they are so."""
    for _ in range(state.settings.corrections):
        size = min(state.size, state.left) / 12
        if not state.jacobian or state.way < min(state.settings.long_step, state.reach / 2.5):
            return
        if size < state.fewest:
            return
        here = yield from state.measure(size)
        if _is_closing(state, here):
            return
        _move(state, here, _linearised(state, here), least_trust=0.0)


def _is_closing(state: State, here: Measurement) -> bool:
    """Whether it is near an equilibrium, with no long run to spare for undoing a rash step."""
    return state.left < state.settings.closing * state.size and here.settles and not _is_far(here)


def _differencing(state: State) -> Plan[None]:
    """Measure the Jacobian anew if it is missing, blurred or stale, and can be afforded."""
    here, known, settings = state.here, state.jacobian, state.settings
    if not (here and here.settles):
        return
    active = here.contenders | state.lately
    if (here.choices.counts(active) == 1).all():
        return
    effort = state.effort if known else settings.blurred
    had = known.customers / state.size if known else 0.0
    if state.lost and (had > effort / 4 or (active.sum() > _FEW and _is_far(here))):
        return  # it would be as blurred as the last
    stale = had < settings.refresh / 4
    if known:
        away = steepness(here, state.shares, active, known) @ (state.shares - known.around.shares)
        stale |= bool((active & ~known.active).any() or np.abs(away).max() > settings.long_step / 2)
    if not (effort := max(effort, settings.refresh * stale)) or (had > effort and not stale):
        return
    last = state.left < (1 + settings.slow_growth + 2 * effort) * state.size
    size = state.left / (1 + effort) if last else state.size
    most = min(4 * size, state.left * effort / (0.25 + effort))
    how = effort * size, state.fewest, most, state.label()
    found = yield from differencing(here, state.shares, active, known, *how)
    if found and known and not stale and _is_blurrier(here, found, known):
        found = known
    state.jacobian, state.size = found or known, state.left if last else size


def _is_blurrier(here: Measurement, new: Jacobian, old: Jacobian) -> bool:
    """One long queue in one run can hide a slope that shorter runs have shown."""
    if not here.is_measured[new.active | old.active].all():
        return False
    later, earlier = (local_game(here, own, _DRAWS).sharpness for own in (new, old))
    return earlier > max(later, 1)


def _check(state: State, here: Measurement, last: bool) -> Location | None:
    """Judge a run that is long enough, and keep it if nothing better was seen."""
    settings = state.settings
    if here.settles and not last and here.customers < settings.shortest_check * settings.budget:
        return None
    # Each check's part of the risk is fixed before its run, so the parts add up.
    tail = state.risk if last else state.risk / (3 if state.hopeful else 100)
    state.risk -= tail
    check = Check.of(here, judge(here, settings.tolerance, tail))
    location = locate(here, state.jacobian, check.regrets)
    found = Solution.of(here, check, location, state.course())
    if not state.best or here.doubts or stopping.is_better(found, state.best):
        state.best = found
    return location


def _linearised(state: State, here: Measurement) -> LocalGame | None:
    jacobian = state.jacobian
    if not (jacobian and here.settles and here.is_measured[jacobian.active].all()):
        return None
    return local_game(here, jacobian, _DRAWS)


def _is_lost(state: State, here: Measurement, local: LocalGame | None) -> bool:
    """Whether the Jacobian is too blurred to steer by: at all if far off, or mostly if large."""
    settings, grain = state.settings, here.subject.grain
    if not (settings.drift and state.follow and here.settles) or (
        state.best and state.best.converged
    ):
        return False
    if not (here.subject.game or len(here.shares) > _FEW):
        return False  # a user's small game may cycle, and a drift would then spiral outwards
    if state.size < 30 * grain or state.left < 200 * grain:
        return False
    far = _is_far(here)
    if not local:
        return far
    count = local.active.sum()
    return local.blurred > (count / 2 if far else max(_FEW, count) / 2 + _FEW / 4)


def _is_far(here: Measurement, regret: float = _ASTRAY) -> bool:
    return any(group.verdict == "not an equilibrium" for group in judge(here, regret))


def _move(state: State, here: Measurement, local: LocalGame | None, least_trust: float) -> None:
    """Go back if the last step did harm that was not foreseen, and otherwise take another."""
    settings, before, jacobian = state.settings, state.here, state.jacobian
    stepped = before and before.settles and jacobian and state.move.any()
    if before and stepped and (not here.settles or _has_misled(state, before, here)):
        state.reach = max(state.way / 3, settings.long_step / 10)
        state.effort = max(state.effort, settings.refresh)
        state.go(before.shares + (here.shares - before.shares) / 3, state.way / 3)
        return
    state.here = here
    # Until a slope shows, a move goes downhill, and so away from an unstable equilibrium.
    waits = not state.follow and here.settles and state.left > settings.budget / 2
    if not local or (waits and local.blurred):
        if waits or not stride(state, here):
            state.go(state.shares, 0.0)
        return
    if _is_closing(state, here):
        state.reach = min(state.reach, settings.long_step / 2)
    state.step(local, state.follow and not (state.best and state.best.converged), least_trust)


def _has_misled(state: State, before: Measurement, here: Measurement) -> bool:
    """Whether the regret has clearly grown, and the costs changed unlike the Jacobian said."""
    assert state.jacobian
    sizes = np.maximum(before.sizes, 1e-300)[:, None]
    new, old = (
        [group.regret_interval for group in judge(own, 1.0)] / sizes for own in (here, before)
    )
    foreseen = state.jacobian.slopes[: len(here.shares)] @ (here.shares - before.shares)
    changes = np.nan_to_num([foreseen, here.costs - before.costs - foreseen]) / here.scales
    expected, missed = np.abs(changes[:, state.jacobian.active]).max(axis=1)
    return bool(new[:, 0].max() > old[:, 1].max() and missed > expected / 2)


def _plan(
    state: State, here: Measurement, local: LocalGame | None, location: Location | None
) -> None:
    """Choose the next round's length, and its Jacobian's part."""
    settings = state.settings
    far = not here.settles or _is_far(here, 0.0)
    to_pass, to_locate = stopping.needs(here, location, settings)
    wanted = max(
        to_pass if to_pass < state.left else np.inf,
        to_locate,
        settings.shortest_check * settings.budget * 1.01,
    )
    most = settings.slow_growth if far and state.move.any() else settings.fast_growth
    state.size = float(np.clip(wanted, settings.slow_growth * state.size, most * state.size))
    state.hopeful = state.size > to_pass / 4 and state.way < settings.long_step
    if not far:
        state.lately = state.shares > 0
    state.effort = settings.blurred
    if location and stopping.is_open_cycle(location):
        state.effort = settings.cycling
    elif local and state.here is here and local.sharpness >= settings.sharp:
        state.effort = 0.0
