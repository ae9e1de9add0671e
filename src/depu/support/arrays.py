"""The array types that signatures use, and the operations that several modules share."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.floating]
Integers = NDArray[np.integer]
Records = NDArray[Any]  # a structured array; compiled code reads its fields as attributes


def dot(rows: Floats, weights: Floats) -> Any:
    """`rows @ weights`, but rounded alike on every processor, which BLAS does not promise."""
    return (rows * weights).sum(axis=-1)


def rounded(values: Floats, bits: int = 24) -> Floats:
    """To so many binary figures. The last digits of linear algebra depend on the processor."""
    fractions, exponents = np.frexp(values)
    return np.ldexp(np.rint(np.ldexp(fractions, bits)), exponents - bits)


def power(matrix: Floats, exponent: float, floor: float = 1e-15) -> Floats:
    """Of a symmetric matrix, whose eigenvalues count as at least `floor` times the largest."""
    values, axes = np.linalg.eigh(matrix)
    return (axes * np.maximum(values, floor * values.max(initial=0)) ** exponent) @ axes.T


def stacked(records: list[Any]) -> Records:
    """`np.stack`, without its slow comparison of the fields."""
    joined = bytearray().join(own.tobytes() for own in records)
    return np.frombuffer(joined, records[0].dtype).reshape(len(records), *records[0].shape)
