"""Running a plot or table script as a stage."""

import sys
from collections.abc import Callable

from depu.exits import exit_status
from stages.common.data import Data
from stages.common.naming import experiment_of


def main(show: Callable[[Data], None]) -> None:
    sys.exit(exit_status(lambda: show(Data(experiment_of(show)))))
