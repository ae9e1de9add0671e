"""How a population changes, given its shares and each strategy's fitness."""

from depu.core.rules.best_response import BestResponse
from depu.core.rules.imitation import Imitation
from depu.core.rules.introspection import Introspection
from depu.core.rules.logit import Logit
from depu.core.rules.moran import Moran
from depu.core.rules.replicator import Replicator

__all__ = ["BestResponse", "Imitation", "Introspection", "Logit", "Moran", "Replicator"]
