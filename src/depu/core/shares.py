"""Shares as callers give them."""

from collections.abc import Iterable, Mapping

import numpy as np

from depu.core.arrays import Floats
from depu.core.reading import fields as valid

Shares = Mapping[str, float] | Iterable[float]


def read_shares(shares: Shares | None, key: str, names: tuple[str, ...]) -> Floats:
    """Checked shares in the order of `names`. None stands for equal shares."""
    if shares is None:
        return np.full(len(names), 1 / len(names))
    return np.array(valid.shares(shares, key, names))
