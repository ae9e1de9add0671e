"""The formulas beside which the examples are shown give what the examples' comments say."""

import re

import numpy as np
import pytest

import depu
from depu.model import examples
from stages.further.known_answers import formulas
from stages.further.known_answers.exact_costs import EXAMPLES
from stages.further.known_answers.examples import paired
from stages.further.known_answers.wardrop import equilibria

# For each example: numbers in its comment, and how each follows from the shares and the costs.
STATED = {
    "lanes": {"0.5833": "x[0]", "0.3333": "x[1]", "0.0833": "x[2]", "1.5": "c[0]"},
    "background": {"1/3": "x[0]", "1": "c[1]"},
    "two_values": {"0.0746": "x[2]", "4.3185": "(c[0] - 2 + 2 * (c[2] - 2 * x[2])) / 3"},
    "braess": {"0.25": "x[0]", "0.5": "x[2]", "3": "c[1]"},
    "observable_servers": {"7": "x @ range(3, 10)", "1.8080": "x @ c"},
    "pay_to_look": {"0.5253": "x[0]", "0.4747": "x[1]", "3.6723": "x @ c"},
    "buy_priority": {"2/3": "x[1]"},
    "triage": {"0.6174": "x[0]", "4.2149": "x[:2] @ c[:2]"},
    "two_doors": {"0.5387": "x[0]", "23.8333": "x @ c"},
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name == "triage")) for name in EXAMPLES]
)
def test_a_formula_gives_the_answer_in_the_files_comment(name):
    game, comment = depu.example(name), " ".join(re.findall("^#.*", examples.source(name), re.M))
    found = equilibria(game, EXAMPLES[name])
    assert len(found) == (3 if name == "buy_priority" else 1)
    known = {"x": found[-1], "c": EXAMPLES[name](game, found[-1])}
    for number, expression in STATED[name].items():
        assert number in re.findall(r"\d(?:[\d./]*\d)?", comment)
        assert eval(expression, known) == pytest.approx(eval(number), abs=6e-5)


def test_the_formulas_follow_the_files_numbers():
    written = depu.example("buy_priority").written
    written["nodes"][0]["preemptive"], written["strategies"]["buy"]["fee"] = True, 2
    buying = [shares[1] for shares in equilibria(depu.load(written), EXAMPLES["buy_priority"])]
    assert buying == pytest.approx([0, 1, 0.4167], abs=6e-5)

    for rate in (0.5, 2.5, 6.5):
        (shares,) = equilibria(formulas.parallel_queues(rate, [4, 3, 1]), EXAMPLES["lanes"])
        assert shares == pytest.approx(formulas.bell_stidham(rate, [4, 3, 1]), abs=1e-6)


def test_a_missed_or_a_spurious_equilibrium_is_kept_in_sight():
    low, middle, high = np.array([[0.0], [0.6], [1.0]])
    assert paired([low, middle, high], [high, low]) == [(low, 1), (middle, None), (high, 0)]
    assert paired([high], [middle, high]) == [(high, 1), (None, 0)]


def test_the_solver_copes_where_everyone_balks_at_a_fixed_cost():
    found = depu.solve(formulas.join_or_balk(2.0, 1.0, 0.8), budget=10**7, seed=1175730808450358860)
    assert found.shares.tolist() == pytest.approx([0, 1], abs=0.01)
