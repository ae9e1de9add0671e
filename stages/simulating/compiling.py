"""Compiling the engine's two loops side by side. Left to the stages, they compile in turn."""

import operator

from depu.core.dynamics import evolve, nested
from depu.core.games.naor import Naor
from depu.core.jit import cache
from depu.core.parallel import run_all
from depu.core.rules import Replicator


def compile_once() -> None:
    if not any(cache.folder().rglob("*.nbi")):
        game, rule = Naor(1.0, 1.0, 1.0, (1, 2)), Replicator()
        runs = [(evolve, game, rule, 1), (nested, game, rule, 1, 1)]
        run_all(operator.call, runs, label="compiling the engine, once")
