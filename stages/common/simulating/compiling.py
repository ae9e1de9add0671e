"""Compiling the engine's loops side by side. Left to the stages, they compile in turn."""

import operator

from depu.engines.compiled.events.simulation import EventSimulation
from depu.engines.loops import evolve, nested
from depu.jit import cache
from depu.model.game import naor_queue
from depu.parallel import run_all
from depu.rules import Replicator


def compile_once() -> None:
    if not any(cache.folder().rglob("*.nbi")):
        run_all(operator.call, [(_fixed_shares,), (_others,)], label="compiling the engine, once")


def _fixed_shares() -> None:
    nested(naor_queue(1.0, 1.0, 1.0, (1, 2)), Replicator(), 1, 1)


def _others() -> None:
    game = naor_queue(1.0, 1.0, 1.0, (1, 2))
    evolve(game, Replicator(), 1)
    EventSimulation(game, 0).play(game.choices.equal, 1)
