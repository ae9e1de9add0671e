"""Pairwise imitation."""

from dataclasses import dataclass
from typing import Any

from depu.core.arrays import Floats
from depu.core.jit.decorators import inline
from depu.core.rules.rule import IMITATION, FiniteRule, fermi_switch, someone


@dataclass(frozen=True)
class Imitation(FiniteRule):
    """One individual looks at another, and is the likelier to copy the more it would save."""

    kind = IMITATION


@inline
def imitation(shares: Floats, fitness: Floats, settings: Any) -> None:
    learner = someone(shares, settings)
    peer = someone(shares, settings)
    fermi_switch(shares, fitness, learner, peer, settings)
