"""The errors that depu raises on purpose. Each message names a cause and a cure."""


class DepuError(Exception):
    """A problem that the user can fix."""


class InputError(DepuError, ValueError):
    """A file or an argument is invalid."""


class SimulationError(DepuError, RuntimeError):
    """A run cannot go on."""


def overcrowded(limit: int) -> SimulationError:
    """The error for a run that holds more customers than its engine allows."""
    return SimulationError(
        f"more than {limit:,} customers are in the system at once: a queue grows without bound, "
        "or the model is past this engine's limit. Add capacity, lower the arrival rate, or "
        "shorten patience and travel times."
    )
