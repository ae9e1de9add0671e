"""Where a run of the solver stands."""

from dataclasses import dataclass, field

import numpy as np

from depu.engines.loops import Trajectory
from depu.estimation.batch_means import TAIL
from depu.estimation.jacobians import Jacobian, steepness
from depu.estimation.local_game import LocalGame
from depu.estimation.measurement import Measurement, measuring
from depu.estimation.requests import FEWEST_BATCHES, Plan, Subject
from depu.results.solution import Solution
from depu.solvers.settings import Settings
from depu.support.arrays import Flags, Floats, dot

_FEWEST_IN_RUN = 200


@dataclass
class State:
    subject: Subject
    settings: Settings
    shares: Floats  # where the next run will be
    follow: bool = True  # whether to go where the population would, or to any equilibrium
    size: float = 0.0  # the customers in the next run
    runs: int = 0
    memory: float = 0.0  # as `Measurement.memory`, lately

    here: Measurement | None = None  # the latest run that steers
    lately: Flags = field(init=False)  # the strategies played since the last run near a balance
    jacobian: Jacobian | None = None
    effort: float = 0.0  # what the next Jacobian gets, as a part of `size`; 0 if it need not be
    lost: bool = False  # whether the Jacobian was too blurred to steer by, in the last round
    reach: float = field(init=False)  # the trust region
    stride: float = field(init=False)  # the length of a move without a Jacobian
    flat_slope: float = 1.0  # taken for a flat direction, as a part of the most that it could be
    move: Floats = field(init=False)  # the latest
    way: float = 0.0  # its length, in the units of `reach`

    risk: float = TAIL  # the chance of a false pass that later checks may still take
    hopeful: bool = False  # whether the next check is expected to pass
    trapped: int = 0  # checks in a row in which queues grew, and no move could help
    doubted: int = 0  # checks in a row that the simulator had doubts about
    best: Solution | None = None
    history: list[Floats] = field(default_factory=list)  # the rows of a `Trajectory`

    def __post_init__(self) -> None:
        self.lately, self.move = self.shares > 0, 0 * self.shares
        self.reach, self.stride = self.settings.reach / 2, self.settings.stride
        self.record()

    @property
    def left(self) -> int:
        return self.settings.budget - self.subject.used

    def label(self) -> str:
        """A new name for a run, from which its seed comes."""
        self.runs += 1
        return f"run {self.runs}"

    def measure(self, customers: float, batches: int = 32, label: str = "") -> Plan[Measurement]:
        """Runs with the same `label` have the same random numbers."""
        fresh = self.label()
        run = label or fresh, self.runs
        found = yield from measuring(self.subject, self.shares, customers, run, batches)
        self.record(found)
        if found.settles and found.customers >= self.size / 2:
            self.memory = max(found.memory, self.memory / 1.5)
        return found

    @property
    def fewest(self) -> float:
        """The shortest run that is worth making here, by theory and by what runs have shown."""
        seen = min(2 * self.settings.relaxations * self.memory, self.settings.budget / 100)
        return max(fewest(self.subject, self.shares, self.settings), seen)

    def go(self, shares: Floats, way: float) -> None:
        shares = self.subject.choices.tidied(shares)
        self.move, self.shares, self.way = shares - self.shares, shares, way
        self.lately = self.lately | (shares > 0)
        self.record()

    def step(self, local: LocalGame, follow: bool, least_trust: float) -> None:
        """Take Newton's step from the latest run. Flat steps that agree lengthen."""
        assert self.here
        settings, here, previous = self.settings, self.here, self.move
        steep = steepness(here, here.shares, local.active, self.jacobian)
        target, way = local.step(
            steep, self.reach, follow, least_trust, settings.sure, self.flat_slope
        )
        self.go(np.where(local.active, target, here.shares), way)
        self.reach = min(2 * self.reach, settings.reach)
        agreement = dot(self.move, previous) / max(
            np.linalg.norm(self.move) * np.linalg.norm(previous), 1e-300
        )
        self.flat_slope = (
            max(self.flat_slope / settings.haste, 0.01)
            if agreement > 0.5
            else min(2 * self.flat_slope, 1.0)
        )

    def course(self) -> Trajectory:
        return Trajectory(self.subject.choices.names, np.array(self.history))

    def record(self, found: Measurement | None = None) -> None:
        costs = self.history[-1][-len(self.shares) :] if self.history else np.nan * self.shares
        costs = np.where(np.isnan(found.costs), costs, found.costs) if found else costs
        if self.history and self.history[-1][0] == self.subject.used:
            self.history.pop()
        self.history.append(np.concatenate([[self.subject.used, np.nan], self.shares, costs]))


def fewest(subject: Subject, shares: Floats, settings: Settings) -> float:
    """The shortest run that is worth making: one that forgets its empty start.

    A queue at load ρ relaxes over about ρ / (1 - √ρ)² of its own customers (Morse).
    """
    loads, floor = (
        subject.structure.loads,
        max(_FEWEST_IN_RUN, (FEWEST_BATCHES + 1) * subject.grain),
    )
    if not subject.game:
        return floor
    load, flows = (
        np.minimum(loads @ shares, 1 - 1e-9),
        subject.game.demands[subject.choices.of] * shares,
    )
    own = np.maximum((loads > 0) @ flows / flows.sum(), 1e-300)
    slowest = (load / (1 - np.sqrt(load)) ** 2 / own).max()
    return max(floor, min(settings.relaxations * slowest, settings.budget / 200))
