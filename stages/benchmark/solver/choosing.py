"""Games in which the solver must find the strategies too."""

import resource
from collections.abc import Callable
from typing import Any

import numpy as np

import depu
from stages.benchmark.markdown import figure, section
from stages.benchmark.solver.jockeying import random_jockeying
from stages.benchmark.solver.runs import on_seeds, timed_solve

SEEDS = 5
EXACT = {"any_threshold": 1.1764, "wait_or_not": 3.4286, "car_parks": 5.2971}
_PATIENCE = {"patience": {"low": 0, "high": 3}}


def freed(game: Any) -> Any:
    """The game with any order of its nodes in place of its strategies."""
    model = {key: own for key, own in game.written.items() if key != "strategies"}
    return depu.load(model | {"may_choose": _PATIENCE})


def town(seed: int, count: int = 20) -> Any:
    """Nodes at random places in a square, at a load of 0.85. A route may try four."""
    random = np.random.default_rng(seed)
    servers, rates = random.integers(1, 5, count), random.uniform(0.7, 1.8, count)
    places = random.uniform(0, 0.5, (count + 1, 2))
    model = {
        "arrival_rate": 0.85 * float(servers @ rates),
        "loss_cost": 6,
        "nodes": [
            {"servers": own, "service_rate": rate}
            for own, rate in zip(servers.tolist(), rates.tolist(), strict=True)
        ],
        "travel_times": np.linalg.norm(places[:, None] - places, axis=2).tolist(),
    }
    return depu.load(model | {"may_choose": _PATIENCE | {"visits": 4}})


GAMES: dict[str, Callable[[int], Any]] = {
    **{name: lambda _, name=name: depu.example(name) for name in EXACT},  # type: ignore[misc]
    "Four floors": lambda _: freed(depu.example("four_floor")),
    "Random jockeying": lambda seed: freed(random_jockeying(seed)),
    "20 nodes, 4 visits": town,
}


def _run(name: str, seed: int) -> tuple[float, ...]:
    game = GAMES[name](seed)
    depu.solve(game, budget=20_000)  # compiles
    found, seconds = timed_solve(game, seed)
    return (
        found.converged,
        found.check.regret_interval[1] / found.check.mean_cost,
        abs(found.social_cost / EXACT.get(name, np.nan) - 1),
        len(found.shares),
        seconds,
        resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024,
    )


def report(seeds: int) -> str:
    rows = []
    for name in GAMES:
        runs = np.array(on_seeds(_run, seeds, name))
        _, regret, error, strategies, seconds, memory = runs.max(axis=0)
        rows.append(
            [
                f"`{name}`" if name in EXACT else name,
                f"{runs[:, 0].sum():.0f} of {seeds}",
                f"{regret:.1%}",
                f"{error:.2%}" if name in EXACT else "",
                *(f"{own:.0f}" for own in (strategies, memory)),
                figure(seconds),
            ]
        )
    note = (
        "Default settings. Each column after the first gives the worst run's. The regret is the "
        "top of its interval, with the best outsider, as a part of the cost. In the last three "
        "games any order is allowed, with a patience from 0 to 3, and the last two are drawn anew "
        "for each seed. Times are processor seconds."
    )
    header = ["Game", "Passed", "Regret", "Error in the cost", "Strategies", "Peak MB", "Time"]
    return section("Unlisted strategies", note, header, rows)
