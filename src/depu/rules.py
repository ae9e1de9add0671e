"""The update rules for `depu.evolve` and `depu.nested`. A plain function serves as one too."""

from depu.core.rules import BestResponse, Imitation, Introspection, Logit, Moran, Replicator

__all__ = ["BestResponse", "Imitation", "Introspection", "Logit", "Moran", "Replicator"]
