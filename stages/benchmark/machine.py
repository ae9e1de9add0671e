"""What the benchmark runs on."""

import math
import os
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from joblib import cpu_count

from stages.benchmark.markdown import section
from stages.benchmark.timing import FULL, Effort


def description(effort: Effort) -> str:
    libraries = ("depu", "numba", "numpy", "ciw", "simpy", "cimba")
    rows = [
        ("Processor", _reported("cpuinfo", "model name") or platform.processor()),
        ("Cores", str(cpu_count())),
        ("System", f"{platform.system()} {platform.machine()}"),
        ("Python", platform.python_version()),
        ("Libraries", ", ".join(f"{name} {version(name)}" for name in libraries)),
    ]
    note = f"Contenders take turns for {effort.rounds} rounds, and each time is the median."
    if effort != FULL:
        note += " This is a quick run, too short to quote."
    return section("Hardware", note, ("Item", "Value"), rows)


@contextmanager
def one_core() -> Iterator[None]:
    """Keep this process and its children on one core, where the system allows it."""
    if not hasattr(os, "sched_setaffinity"):
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def peak_megabytes() -> float:
    """This process's peak resident memory, on Linux. `getrusage` would include its parent's."""
    reported = _reported("self/status", "VmHWM")
    return int(reported.split()[0]) * 1024 / 1e6 if reported else math.nan


def _reported(file: str, field: str) -> str | None:
    path = Path("/proc", file)
    lines = path.read_text().splitlines() if path.exists() else []
    return next((line.partition(":")[2].strip() for line in lines if line.startswith(field)), None)
