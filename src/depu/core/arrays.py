"""Names for array types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Flags = NDArray[np.bool_]
Floats = NDArray[np.float64]
Integers = NDArray[np.integer]
Records = NDArray[Any]  # a structured array; compiled code reads its fields as attributes
