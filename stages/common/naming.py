"""Which folder of data/ belongs to a script."""

import inspect
import sys
from collections.abc import Callable
from pathlib import Path


def experiment_of(script: Callable[..., None]) -> str:
    """The name of the script's folder, followed by its argument if it has one."""
    return "/".join([Path(inspect.getfile(script)).parent.name, *sys.argv[1:]])
