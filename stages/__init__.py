"""The pipeline: one folder for each experiment, and others for what they share."""

import gc
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

# A stage is a short process, much of it imports, which make many objects and little garbage.
gc.set_threshold(50_000)


def _report(kind: type[BaseException], error: BaseException, traceback: Any) -> None:
    """Ctrl-C can come during a script's imports, before anything is ready to catch it."""
    if kind is KeyboardInterrupt:
        print("\ninterrupted", file=sys.stderr)
    else:
        sys.__excepthook__(kind, error, traceback)


sys.excepthook = _report


def experiment_of(script: Callable[..., None]) -> str:
    """A script's folder in data/: the name of its own, followed by its argument if it has one."""
    return "/".join([Path(script.__code__.co_filename).parent.name, *sys.argv[1:]])
