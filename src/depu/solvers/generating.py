"""Finding the strategies that nobody listed, by column generation (the double oracle).

Move the shares of a short list towards its equilibrium; search for a best response; add it if a
fresh run confirms that it saves; drop what nobody plays; and repeat. The runs lengthen as the
savings shrink. The solver and the check are used as they are.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from depu.estimation.batch_means import TAIL
from depu.estimation.measurement import Measurement
from depu.estimation.regret import VERDICTS, judge, worst
from depu.estimation.requests import BAR, Subject, carry_out, has_screen
from depu.model.game import Game
from depu.model.listing import Routes, carried, extended, keeping, listed, positions
from depu.model.wording import as_scenario, definition
from depu.results import messages
from depu.results.check import Check, Outsider
from depu.results.solution import Solution
from depu.solvers.approach import with_room
from depu.solvers.drift import drifting
from depu.solvers.responding import Prober, fittest
from depu.solvers.search import solve_from
from depu.solvers.settings import Settings
from depu.solvers.state import State
from depu.solvers.stopping import ended
from depu.support.arrays import Floats
from depu.support.seeds import derive


class Level(NamedTuple):
    """Parts of the budget."""

    moving: float  # for the shares, in each round
    probes: float  # of a candidate in the search
    until: float  # where it gives way to the next
    tolerances: float  # the least saving that counts, as a multiple of the user's tolerance


_LEVELS = (
    Level(1 / 500, 1 / 120_000, 0.15, 6),
    Level(1 / 200, 1 / 40_000, 0.35, 2),
    Level(1 / 80, 1 / 16_000, 0.6, 1),
    Level(1 / 5, 1 / 12_000, 0.7, 2),  # this one solves, and goes on only if a pass is at stake
)
_JUDGING = 16  # times as many probes as in the search
_WORTHWHILE = 0.3  # of the regret that the level allows: the least saving that adds a strategy
_NEAR = 1.5  # times that regret: an unplayed strategy that is dearer is dropped
_FEW = 0.05  # of an equal share; a strategy with less counts as unplayed


def generate(free: Game, settings: Settings, start: Floats, seed: int, progress: bool) -> Solution:
    """`solve`, for a game with `may_choose`. The budget counts probes as customers."""
    game, shares, levels = listed(free), start, list(_LEVELS)
    with tqdm(total=settings.budget, disable=not (progress and has_screen()), **BAR) as bar:
        prober = Prober(free, settings, seed, bar.update)
        while True:
            level = levels[0]
            how = _for_the_list(settings, level, len(shares))
            if len(levels) > 1 and prober.runs:
                shares = _drifted(game, how, shares, prober)
            else:
                found = solve_from(game, "compiled", how, shares, derive(seed, "list", prober.runs))
                prober.spend(found.customers)
                shares = found.estimates.values("share")
            size = max(level.probes * settings.budget, 100)
            routes = prober.best(game, shares, size)
            run, places = prober.measure(game, shares, routes, _JUDGING * size, 32)
            regrets = judge(run, level.tolerances * settings.tolerance)
            allowed = np.array([own.allowed_regret for own in regrets])
            better = _better(run, routes, places, allowed)
            done = not any(better) and worst(regrets).verdict != "not an equilibrium"
            if done or prober.spent > level.until * settings.budget:
                levels.pop(0)
            if not levels:
                break
            old, game = game, extended(_pruned(game, free, run, allowed), free, better)[0]
            shares = carried(shares, old, game)
        best = np.isin(game.names, [own.best for own in found.check.regrets])
        game = keeping(game, free, (shares > 0) | best)
        found = found.among(game.names)
        shares = found.estimates.values("share")
        check = with_outsiders(found.check, prober, game, shares, routes, _JUDGING * size)
    whole = replace(found, check=check, customers=prober.spent, scenario=as_scenario(game))
    return whole if check.verdict == found.check.verdict else ended(whole, "budget ended")


def _for_the_list(settings: Settings, level: Level, strategies: int) -> Settings:
    """A run starts near its answer, so very short ones would be wasted."""
    budget = max(int(level.moving * settings.budget), 5_000)
    first_run = budget // 100 // strategies + settings.first_run
    return replace(settings, budget=budget, shortest_check=0.04, first_run=first_run)


def _drifted(game: Game, settings: Settings, shares: Floats, prober: Prober) -> Floats:
    """While the list still changes, the solver's drift alone follows it closely enough."""
    subject = Subject.of(game, "compiled")
    state = State(subject, settings, with_room(subject, shares), runs=prober.runs)
    size = max(settings.budget, 100 * subject.grain)
    carry_out(drifting(state, size), game, "compiled", prober.seed, int(size), False)
    prober.spend(subject.used)
    return state.shares


def check_beside(check: Check, free: Game, settings: Settings, seed: int) -> Check:
    """A check of the listed strategies, with a search for any unlisted one that beats them."""
    prober, game, shares = (
        Prober(free, settings, seed),
        listed(free),
        check.estimates.values("share"),
    )
    for level in _LEVELS:
        size = max(level.probes * settings.budget, 100)
        routes = prober.best(game, shares, size)
    return with_outsiders(check, prober, game, shares, routes, _JUDGING * size)


def _better(run: Measurement, routes: Routes, places: list[list[int]], allowed: Floats) -> Routes:
    """Of those that clearly save a fair part of what any does: two, and one from each node."""
    saving, below, _ = run.savings()
    played = np.where(run.shares > _FEW * run.choices.equal, run.costs, np.inf)
    cheapest, found = np.minimum.reduceat(played, run.choices.bounds[:-1]), []
    for own, at, regret, least in zip(routes, places, allowed, cheapest, strict=True):
        bar = float(np.max(saving[at] / 3, initial=_WORTHWHILE * regret))
        good = (saving[at] > np.maximum(bar, below[at])) & (run.costs[at] < least - bar / 2)
        found.append(fittest(own, np.where(good, run.costs[at], np.inf), 2))
    return found


def _pruned(game: Game, free: Game, run: Measurement, allowed: Floats) -> Game:
    """The game without what few play and is off the pace. A near miss would only be found again."""
    assert run.subject.game
    places, choices = positions(game, run.subject.game), game.choices
    shares, gaps = run.shares[places], run.gaps[0][places] / allowed[choices.of]
    return keeping(game, free, (shares > _FEW * choices.equal) | (gaps < _NEAR * (shares == 0)))


def with_outsiders(
    check: Check, prober: Prober, game: Game, shares: Floats, routes: Routes, probes: float
) -> Check:
    """The check, with the verdict of a fresh run beside these routes if that is worse."""
    tolerance = prober.settings.tolerance
    for size in (probes, 4 * probes):
        run, places = prober.measure(game, shares, routes, size, 32)
        regrets = judge(run, tolerance, TAIL / 2)
        if worst(regrets).verdict != "too noisy" or check.verdict != "equilibrium":
            break
    wider, (saving, below, above), outsiders = run.subject.game, run.savings(), []
    assert wider
    for at, group in zip(places, game.groups, strict=True):
        if unlisted := [place for place in at if wider.players[place][1] not in group.strategies]:
            place = max(unlisted, key=saving.__getitem__)
            own, strategy, _ = wider.players[place]
            ends = float(saving[place] - below[place]), float(saving[place] + above[place])
            outsiders.append(
                Outsider(
                    group.name,
                    strategy.name,
                    definition(wider, own, strategy),
                    float(saving[place]),
                    ends,
                )
            )
    covers = "search" if None in prober.whole else "all"
    fields: dict[str, Any] = {}
    if (
        VERDICTS.index(worst(regrets).verdict) >= max(VERDICTS.index(check.verdict), 1)
        and check.verdict != "unbounded"
    ):
        again = Check.of(run, regrets)
        fields = {name: getattr(again, name) for name in (*Check.OF_GROUP, "doubts", "finding")}
        fields["regrets"] = tuple(
            new._replace(strategies=old.strategies)
            for new, old in zip(regrets, check.regrets, strict=True)
        )
    coverage = messages.of_outsiders(covers, prober.tried, outsiders)
    return replace(check, covers=covers, outsiders=tuple(outsiders), coverage=coverage, **fields)
