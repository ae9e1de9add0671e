"""Arguments that several experiments build from the same parameters."""

from typing import Any

from depu.core.games.naor import Naor
from depu.core.rules import Replicator


def derd(section: dict[str, Any], customers: int) -> dict[str, Any]:
    """The arguments of `depu.evolve` that a section of params.yaml holds."""
    return {
        "rule": Replicator(section["step"]),
        "customers": customers,
        "learning_rate": section["learning_rate"],
        "initial_estimate": section["initial_estimate"],
    }


def naor_game(section: dict[str, Any], join_at_threshold: bool) -> Naor:
    """Joining at a threshold as well as below it is the same as a threshold one higher."""
    thresholds = tuple(threshold + join_at_threshold for threshold in section["thresholds"])
    return Naor(
        section["arrival_rate"], section["service_rate"], section["balking_cost"], thresholds
    )


def shortened(section: dict[str, Any], customers: int) -> dict[str, int]:
    """A run cut to `customers`, with its warm-up cut in proportion."""
    return {"customers": customers, "warmup": section["warmup"] * customers // section["customers"]}
