"""The whole pipeline in this process, on tiny runs, with a record of what each stage reads."""

import contextlib
import json
import os
import shutil
import sys
from collections import defaultdict
from pathlib import Path
from unittest import mock

from matplotlib.text import Text
from project import ROOT, Project

from depu.show.plots.style import styled
from depu.solvers import generating
from stages.common import intervals
from stages.common.data import Data
from stages.common.simulating.run import Run
from stages.draw import draw
from stages.experiments import FLOOR_CHECKS, FURTHER, PAPER
from stages.further.known_answers.exact_costs import EXAMPLES
from stages.params.keys import look_up
from stages.params.settings import settings
from stages.report.build import build
from stages.report.claims.evaluate import evaluate
from stages.show import drawing
from stages.simulate import simulate
from stages.studies import plot as study_plot
from stages.studies import simulate as study_simulate

AWKWARD = ["=A&E_50%", "$x^2 #1 {\\b}~ ,,a`` ''!`--\"", "Длинное название стратегии посетителя"]
STUDY = {
    "arrival_rate": 4,
    "loss_cost": 5,
    "nodes": [{"servers": 1, "service_rate": rate} for rate in (4, 3, 2)],
    "strategies": {name: {"route": [n], "patience": [9]} for n, name in enumerate(AWKWARD, 1)},
    "solver": {"budget": 10**8},
    "optimum": True,
    "evolve": {"rule": "moran"},
    "sweep": {"parameter": "nodes.2.service_rate", "values": [2, 3.5]},
}
# Our own grids are cut down. What the paper fixes stays, so that its claims are judged.
SMALL = {
    "scale": 1,
    "studies": {"my_study": STUDY},
    "readings": {"fitted": {}, "printed": {"weighted": False, "join_at_threshold": True}},
    "initial_estimate.estimates": [0, 15],
    "anarchy.arrival_rates": [40],
    "regret_curve.budgets": [40_000],
    "regret_curve.steps": [0.005],
    "moran_variants.selection_intensities": [0.1],
    "time_to_equilibrium.starts": [0.1],
    "known_answers.naor.service_rates": [5],
    "known_answers.edelson_hildebrand.balking_costs": [2],
    "known_answers.bell_stidham.arrival_rates": [4],
}
_ONE_ROUND = generating._LEVELS[-1]._replace(until=0, generations=2)
_reading = []  # the set to which opened files are added, while there is one


def _note_reading(event, arguments):
    if _reading and event == "open" and arguments[1] == "r" and not isinstance(arguments[0], int):
        _reading[-1].add(os.fsdecode(arguments[0]))


sys.addaudithook(_note_reading)


def _tiny(run, seeds, length, least=100):
    fewer = min(seeds, 2) * bool(run["scale"])
    return fewer, max(round(length * min(1, 0.0003 * seeds / fewer)), min(length, least))


def simulate_stage(name):
    if name in PAPER:
        return f"simulate_{name}"
    return "simulate_floor_checks" if name in FLOOR_CHECKS else "simulate_method_checks"


class Draft(Project):
    """Figures are not saved: `texts` has the words in each. `files` has each stage's files."""

    def __init__(self, folder, source=None):
        if source:
            shutil.copytree(source.folder, folder)
            self.folder = folder
        else:
            super().__init__(folder, SMALL)
            ignored = shutil.ignore_patterns("tables", "generated", "build")
            shutil.copytree(ROOT / "tex", folder / "tex", ignore=ignored)
        self.texts, self.files = dict(source.texts if source else {}), defaultdict(set)

    def make(self):
        """Like DVC, redo the experiments whose settings have changed. Call it in the folder."""
        params, names = settings(), [*PAPER, *FURTHER, "studies/my_study"]
        stale = [name for name in names if self._is_stale(name, params)]
        with contextlib.ExitStack() as patches:
            patches.enter_context(mock.patch.object(Run, "scaled", _tiny))
            patches.enter_context(
                mock.patch.object(Run, "some", lambda _, points, most: points[-1:])
            )
            patches.enter_context(mock.patch.dict(EXAMPLES, lanes=EXAMPLES["lanes"], clear=True))
            patches.enter_context(mock.patch.object(intervals, "_RESAMPLES", 10))
            patches.enter_context(mock.patch.object(generating, "_LEVELS", [_ONE_ROUND]))
            patches.enter_context(mock.patch.object(drawing, "save", self._keep))
            for name in stale:
                self._remake(name)
            self._watched("claims", evaluate)
            self._watched("report", build)

    def _remake(self, name):
        if name in PAPER + FURTHER:
            self._watched(simulate_stage(name), simulate, name)
            self._watched("paper" if name in PAPER else "further", draw, name)
            return
        run = Run(name)
        self._watched("simulate_study", study_simulate.simulate, run, "my_study")
        run.finish()
        with styled():
            self._watched("study", lambda: study_plot.plot(Data(name)))

    def _is_stale(self, name, params):
        record = Path("data", name, "run.json")
        if not record.exists():
            return True
        used = json.loads(record.read_text())
        return any(json.dumps(look_up(params, key)) != json.dumps(used[key]) for key in used)

    def _watched(self, stage, function, *arguments):
        _reading.append(self.files[stage])
        try:
            function(*arguments)
        finally:
            _reading.pop()

    def _keep(self, figure, path, draft):
        words = [text for axes in figure.axes for text in (*axes.texts, axes._left_title)]
        words += [*figure.texts, *(t for key in figure.legends for t in key.findobj(Text))]
        self.texts[path.as_posix()] = " ".join(" ".join(t.get_text() for t in words).split())

    def values(self):
        lines = self.read("tex/generated/numbers.tex").splitlines()
        pairs = (line[8:-1].split("}{", 1) for line in lines if line.startswith(r"\setval{"))
        return dict(pairs)
