"""How every estimate changes with the shares: finite differences with common random numbers."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from depu.estimation import batch_means, outcomes
from depu.estimation.lines import design
from depu.estimation.measurement import Measurement, measuring
from depu.estimation.requests import Plan
from depu.support.arrays import Flags, Floats, Integers, power
from depu.support.errors import Overcrowded

_BATCHES = 10
_FIRST_REACH, _LONGEST_REACH = 0.1, 0.5  # of a share plus an equal one; and of a cost's scale
_SKEW = 0.05  # the relative error of a Hessian that is used a little way off
_SURE, _SLIGHT = 4, 0.01  # a sag counts from so many standard errors, and this part of a scale
_SHIFTS = 20  # draws, for the error of carrying the costs to the middle of the lines
_MOST_SAG = 0.3  # of the change along a line
_SHORTEST_MOVE, _LONGEST_MOVE = 1e-5, 0.25


@dataclass(frozen=True, eq=False)
class Jacobian:
    """`rates[line, 0]` holds each estimate's derivative along a line, and the rest their noise."""

    around: Measurement  # a run near the centre
    centre: Floats
    active: Flags  # the strategies whose shares were varied
    lines: Floats
    rates: Floats
    social: Floats  # likewise, each part's share of the social cost: first derivatives, and second
    bending: Floats  # each line's relative error, for what straight lines leave out
    customers: int
    limits: Floats  # the longest moves of the shares that the next lines may make

    @cached_property
    def _owners(self) -> Integers:
        """The part of each estimate."""
        structure, layout = self.around.subject.structure, self.around.layout
        if not self.around.subject.game:
            return np.zeros(layout.size, int)
        return layout.spread(structure.parts, structure.node_parts, 0)

    @cached_property
    def _fits(self) -> Floats:
        """For each part, the least-squares map from rates along the lines to slopes by share."""
        structure = self.around.subject.structure
        fits = np.zeros((self._owners.max() + 1, *self.lines.shape))
        for part, own in self._parts():
            ways = structure.ways[structure.ways[:, own].any(axis=1)] * own
            fits[part] = _inverse(self.lines @ ways.T).T @ ways
        return fits

    def _parts(self) -> list[tuple[int, Flags]]:
        parts = self.around.subject.structure.parts
        return [(part, self.active & (parts == part)) for part in np.unique(parts[self.active])]

    @cached_property
    def slopes(self) -> Floats:
        """A move of the shares changes the estimates by `slopes @ move`."""
        return np.einsum("lv,vls->vs", self.rates[:, 0], self._fits[self._owners])

    @cached_property
    def basis(self) -> Floats:
        """Columns: moves that span the active strategies, each measured about equally well."""
        tangents = self.around.choices.tangents(self.active)
        steps = np.vstack(
            [_inverse(self.lines[:, own]).T @ tangents[own] for _, own in self._parts()]
        )
        return tangents @ power(steps.T @ steps, -0.5)

    @cached_property
    def noise(self) -> Floats:
        """The standard error of each cost's change along a line."""
        return np.sqrt((self.rates[:, 1:, : len(self.centre)] ** 2).sum(axis=1).mean(axis=0))

    def of_costs(self, draws: int, stale: float = 0.0) -> Floats:
        """The costs' Jacobian, then so many that the runs could have given instead.

        `stale` is a further relative error, for use away from the centre.
        """
        size = len(self.centre)
        rates = self._drawn(self.rates[:, :, :size], draws, np.hypot(self.bending, stale))
        return np.swapaxes(rates.transpose(2, 0, 1) @ self._fits[self._owners[:size]], 0, 1)

    def changes(self, moves: Floats) -> Floats:
        """What each move does to the estimates, along slopes that the runs could have given."""
        rates = self._drawn(self.rates, len(moves), self.bending)[1:]
        return np.einsum("dlv,vld->dv", rates, (self._fits @ moves.T)[self._owners])

    def of_social_cost(self, draws: int) -> tuple[Floats, Floats]:
        """Its gradient and its Hessian, each followed by draws.

        The Hessian is the nearest to a round bowl that fits the bend along every line.
        """
        rates = self._drawn(self.social[0], draws, 0 * self.bending)
        bends = self._drawn(self.social[1], draws, self.bending + _SKEW)
        gradients = np.zeros((draws + 1, len(self.centre)))
        hessians = np.zeros((*gradients.shape, len(self.centre)))
        for part, own in self._parts():
            inverse = _inverse(self.lines[:, own])
            gradients[:, own] = rates[:, :, part] @ inverse.T
            overlaps = self.lines[:, own] @ inverse
            lengths = np.diag(overlaps)
            mean = bends[:, :, part].sum(axis=1, keepdims=True) / max(lengths.sum(), 1e-300)
            weights = (bends[:, :, part] - mean * lengths) @ np.linalg.pinv(overlaps**2, rcond=1e-3)
            axes = inverse @ overlaps
            hessians[np.ix_(np.arange(draws + 1), own, own)] = (
                axes * (weights + mean)[:, None]
            ) @ axes.T
        return gradients, hessians

    def _drawn(self, rows: Floats, draws: int, relative: Floats) -> Floats:
        lines, batches = len(rows), rows.shape[1] - 1
        weights = batch_means.multipliers(batches, lines * draws, seed=1)
        errors = weights.reshape(draws, lines, batches).swapaxes(0, 1) @ rows[:, 1:]
        scaling = np.random.default_rng(2).standard_normal((lines, draws, 1))
        errors += scaling * relative[:, None, None] * rows[:, :1]
        return np.swapaxes(rows[:, :1] + np.concatenate([0 * rows[:, :1], errors], axis=1), 0, 1)


def steepness(here: Measurement, shares: Floats, active: Flags, known: Jacobian | None) -> Floats:
    """Rows for the part of a node's spare capacity, or of a cost's scale, that a move makes."""
    loads = here.subject.structure.loads
    rows = np.vstack([loads / np.maximum(1 - loads @ shares, 1e-9)[:, None], here.edges])
    if known:
        # Or a slope that is all noise would shorten the next lines, and so grow without end.
        scales = np.maximum(here.scales, 4 * known.noise)
        rows = np.vstack([rows, (known.slopes[: len(shares)] / scales[:, None])[active]])
    return rows


def differencing(
    here: Measurement,
    shares: Floats,
    active: Flags,
    known: Jacobian | None,
    customers: float,
    fewest: float,
    most: float,
    run: str,
    bends: bool = False,
) -> Plan[Jacobian | None]:
    """Measure a Jacobian at `shares`, near `here`, with about so many customers.

    Each run gets at least `fewest`. None means that they would need over `most` in all, or that a
    queue grew. With `bends`, five points on each line give the social cost's second derivatives.
    """
    subject, choices, before = here.subject, here.choices, here.subject.used
    centre, steep = subject.as_played(shares), steepness(here, shares, active, known)
    seen, spans = active & known.active if known else 0 * active, choices.spans_of(centre, active)
    longest = known.limits if known else np.full(len(shares), _LONGEST_MOVE)
    limits = np.minimum(np.where(seen, _LONGEST_REACH, _FIRST_REACH) * spans, longest)
    points = 5 if bends else 2
    runs = points * len(design(subject, shares, active, steep, limits, bends)[0])
    size = max(customers / runs, fewest) // 1
    if runs * size > most:
        return None

    # A longer line has less noise and more bias. These lengths keep the two alike.
    errors = batch_means.standard_errors(here.cost_residuals) / here.scales
    noise = max(errors[active].mean() * np.sqrt(here.customers / size), 1e-8)
    if known and not bends:
        each = known.customers / points / len(known.lines)
        noise = max(noise, (known.noise / here.scales)[active].mean() * np.sqrt(each / size))
    reach = min(1.3 * noise**0.25 if bends else 2 * noise**0.5, _LONGEST_REACH)
    steepest = np.abs(steep).max(axis=1, keepdims=True, initial=0) * _SHORTEST_MOVE
    lines, backs = design(
        subject, shares, active, steep / np.maximum(reach, steepest), limits, bends
    )

    rates, social, middles = [], [], []
    for number, (line, back) in enumerate(zip(lines, backs, strict=True)):
        places, found = np.linspace(-back, 1, points), []
        for point, place in enumerate(places):
            moved = choices.tidied(centre + place * line)
            try:
                own = yield from measuring(
                    subject, moved, size, (f"{run}, {number}", point), _BATCHES
                )
            except Overcrowded:
                return None
            if not own.settles or np.isnan(own.costs[active]).any():
                return None
            found.append(_rows(own))
        batches = min(map(len, found))
        weights = np.linalg.pinv(np.vander(places, 4 if bends else 2, increasing=True))
        stacked = np.array([rows[:batches] for rows in found])
        middles.append(_with_noise(np.tensordot(weights[0], stacked[..., : len(shares)], 1)))
        gone = np.isnan(stacked[:, 0]).any(axis=0)
        stacked = np.where(gone, 0.0, stacked - stacked[0])
        first, second = np.tensordot([weights[1], 2 * weights[min(2, points - 1)]], stacked, 1)
        rates.append(_with_noise(first[:, : here.layout.size]))
        social.append([_with_noise(own[:, here.layout.size :]) for own in (first, second)])

    batches = max(map(len, rates))
    padded = np.array([np.pad(rows, [(0, batches - len(rows)), (0, 0)]) for rows in rates])
    bent = np.array(
        [np.pad(rows, [(0, 0), (0, batches - len(rows[0])), (0, 0)]) for rows in social]
    )
    costs = (padded[:, 0, : len(shares)] / here.scales)[:, active]
    stretch = np.maximum(
        np.abs(costs).max(axis=1),
        np.abs(lines @ steep[: len(subject.structure.loads)].T).max(axis=1, initial=0),
    )
    bending = np.minimum(stretch**2 + stretch * (1 - backs), 0.1)
    how = bent.swapaxes(0, 1), bending, subject.used - before, longest
    jacobian = Jacobian(here, centre, active, lines, padded, *how)
    return jacobian if bends else _allowing_for_sag(jacobian, middles)


def _allowing_for_sag(jacobian: Jacobian, middles: list[Floats]) -> Jacobian:
    """Distrust and shorten the lines whose ends disagree with the run near their middle.

    The gap between two costs can bend sharply while both, being large, seem nearly straight.
    """
    here, active, lines = jacobian.around, jacobian.active, np.abs(jacobian.lines)
    size, groups = len(active), here.choices.of[active]

    def gaps(costs: Floats) -> Floats:
        return (costs[..., active, None] - costs[..., None, active])[..., groups[:, None] == groups]

    away = jacobian.centre - here.subject.as_played(here.shares)
    (shift, *drawn), sags = gaps(jacobian.of_costs(_SHIFTS) @ away), []
    variance = (gaps(batch_means.noise(here.cost_residuals)) ** 2).sum(axis=0) + np.var(drawn, 0)
    for middle, rate in zip(map(gaps, middles), gaps(jacobian.rates[:, 0, :size]), strict=True):
        doubt = _SURE * np.sqrt(variance + (middle[1:] ** 2).sum(axis=0)) + np.abs(shift)
        sag = np.abs(middle[0] - gaps(here.costs) - shift) - doubt
        sags.append((sag / np.maximum(np.abs(rate), _SLIGHT * here.scales.max())).max())
    sag = np.clip(sags, 0, 1)
    moves = lines / here.choices.spans_of(jacobian.centre, active)
    blamed = (sag > _MOST_SAG)[:, None] & (moves > moves.max(axis=1, keepdims=True) / 2)
    limits = np.minimum(1.3 * jacobian.limits, _LONGEST_MOVE)
    limits = np.minimum(limits, np.where(blamed, lines / 2, np.inf).min(axis=0))
    return replace(jacobian, bending=np.maximum(jacobian.bending, sag**2), limits=limits)


def _rows(own: Measurement) -> Floats:
    """A run's estimates and then each part's social cost, with the residuals under them."""
    rows, game = np.vstack([own.values, own.residuals]), own.subject.game
    if not game:
        return np.hstack([rows, rows[:, own.layout.at["social_cost"]]])
    parts = own.subject.structure.parts
    each = outcomes.contributions(game, own.layout, "social_cost", rows) * own.shares
    return np.hstack([rows, each @ (parts[:, None] == np.arange(parts.max() + 1))])


def _with_noise(rows: Floats) -> Floats:
    return np.vstack([rows[0], batch_means.noise(rows[1:])])


def _inverse(matrix: Floats) -> Floats:
    """The pseudo-inverse, for shares: a change under a billionth is only rounding."""
    return np.linalg.pinv(matrix, rcond=1e-9 / max(np.abs(matrix).max(initial=0), 1e-10))
