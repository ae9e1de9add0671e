"""When a run of the solver stops, and which of its checks it reports."""

from dataclasses import replace

import numpy as np

from depu.estimation.location import Location
from depu.estimation.measurement import Measurement
from depu.estimation.regret import judge
from depu.results.solution import Solution, Stop
from depu.solvers.settings import Settings
from depu.solvers.state import State

_ROOM = 1.7  # the next shares will be off by some of the noise too
_STEADY = 0.2  # a check noisier than this part of the costs' scale is too skewed to stop on


def decide(state: State, here: Measurement, location: Location | None, last: bool) -> Stop:
    settings, best = state.settings, state.best
    if not (best and location):
        return "still running"
    if _is_hopeless(state, here, last):
        return "unbounded"
    state.doubted = bool(here.doubts) * (state.doubted + 1)
    if state.doubted > 3 and not last:
        return "cannot tell"
    if last:
        return (
            "shares located"
            if best.reach <= _within(settings, settings.last, here)
            else "budget ended"
        )

    to_pass, to_locate = needs(here, location, settings)
    undecided = best.stability == "undecided"
    if best.cycles and best.stability in ("neutral", "undecided"):
        return "still running"
    if best.converged:
        loose = best.reach > _within(settings, settings.goal, here)
        spare = settings.polishing * settings.budget - here.subject.used
        worthwhile = (
            loose and to_locate < state.left / 2 and here.subject.used < settings.budget / 2
        )
        untidy = loose or undecided or location.stragglers
        return (
            "still running"
            if worthwhile or (untidy and spare > 4 * here.customers)
            else "check passed"
        )
    located = max(best.reach, location.reach) <= _within(settings, settings.early, here)
    steady = all(
        group.blur <= _STEADY * here.scales[span.start]
        for group, span in zip(best.check.regrets, here.choices.spans, strict=True)
    )
    done = located and steady and not ((undecided and not best.alike) or location.stragglers)
    return "shares located" if done and to_pass > state.left / 2 else "still running"


def ended(solution: Solution, stopped: Stop) -> Solution:
    """A run that found nothing says nothing of stability."""
    solution = replace(solution, stopped="check passed" if solution.converged else stopped)
    return solution if solution.found else replace(solution, stability="undecided")


def _is_hopeless(state: State, here: Measurement, last: bool) -> bool:
    """Whether no shares settle: by the loads, or as no move is left that could help."""
    choices, structure, settings = here.choices, here.subject.structure, state.settings
    if here.settles or (state.best and state.best.check.verdict != "unbounded"):
        state.trapped = 0
        return False
    if (structure.loads @ here.shares).max(initial=0) >= 1 - 1e-12:
        return True  # the start would have been moved, if any shares had room
    if choices.counts(structure.bounded).all():
        return False
    can_leave = choices.counts(~here.unbounded)[choices.of] > 0
    stuck = not (here.unbounded & (here.shares > 0) & can_leave).any()
    state.trapped = stuck * (state.trapped + 1)
    return stuck and (
        last
        or (state.trapped > 1 and here.subject.used > 4 * settings.shortest_check * settings.budget)
    )


def needs(here: Measurement, location: Location | None, settings: Settings) -> tuple[float, float]:
    """About how long a check must be to pass, and to locate the shares to the goal."""
    groups = judge(here, settings.tolerance)
    to_pass = min(max(group.blur / max(group.allowed_regret, 1e-300) for group in groups), 1e100)
    to_locate = location.blur / _within(settings, settings.goal, here) if location else 0.0
    return here.customers * (_ROOM * to_pass) ** 2, here.customers * (_ROOM * to_locate) ** 2


def is_open_cycle(location: Location) -> bool:
    """Longer runs might show it to grow or shrink."""
    return (
        location.cycles and location.stability in ("neutral", "undecided") and location.reach < 0.05
    )


def is_better(new: Solution, old: Solution) -> bool:
    """A later check is longer, and replaces an earlier one unless that one bounds it out."""
    if new.converged or old.converged:
        return new.converged
    if "unbounded" in (new.check.verdict, old.check.verdict):
        # A short run can miss a queue's growth, so a longer one at like shares overrules it.
        near = np.abs(new.estimates.values("share") - old.estimates.values("share")).max() < 0.02
        return old.check.verdict == "unbounded" or bool(near)
    worse = new.regret > old.check.regret_interval[1]
    return not worse and (
        new.check.verdict != "not an equilibrium"
        or old.check.verdict == "not an equilibrium"
        or new.reach <= old.reach
    )


def _within(settings: Settings, tolerances: float, here: Measurement) -> float:
    return settings.within(tolerances, int(here.choices.counts(here.shares > 0).max()))
