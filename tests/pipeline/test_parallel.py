"""depu's parallel runs, inside a user's own parallel sweep."""

import io
import subprocess
import sys

import pytest

from depu.parallel import run_all

# A process of its own: forking one that has run other tests could copy a lock that is held.
SWEEP = """
import multiprocessing
multiprocessing.set_start_method("fork")  # no longer the default in Python 3.14
import joblib
import depu

def solve(case):
    engine, seed = case
    how = {"starts": [None], "seeds": [seed, seed + 1], "budget": 2_000, "engine": engine}
    found = depu.solve_many(depu.example("join_or_balk"), workers=workers, **how)
    return [run.to_dict()["costs"] for run in found.runs]

cases = [("ciw", 0), ("ciw", 2), ("compiled", 0)]
workers = 1
alone = [solve(case) for case in cases]
assert alone[0] != alone[1]
workers = 2
with multiprocessing.get_context("fork").Pool(2) as pool:
    assert pool.map(solve, cases) == alone, "pool"
for backend, workers in [("multiprocessing", 2), ("threading", 1), ("threading", 2), ("loky", 2)]:
    found = joblib.Parallel(2, backend=backend)(map(joblib.delayed(solve), cases))
    assert found == alone, backend
"""


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the sweep forks")
def test_solve_many_gives_the_same_inside_every_kind_of_sweep():
    command = [sys.executable, "-c", SWEEP]
    result = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert result.returncode == 0, result.stderr
    assert "n_jobs" not in result.stderr  # joblib's warning about nesting


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(monkeypatch, terminal):
    class Screen(io.StringIO):
        def isatty(self):
            return terminal

    monkeypatch.setattr(sys, "stderr", Screen())
    assert run_all(abs, [(-1,), (2,)], workers=1, label="sizes") == [1, 2]
    assert ("sizes" in sys.stderr.getvalue()) == terminal
