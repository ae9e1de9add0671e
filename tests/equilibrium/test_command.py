"""The `depu` command."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

from depu import examples
from depu.cli import main

FILE = "model.yaml"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path(FILE).write_text(examples.source("parallel_queues"))

    def run(line, status=0):
        assert main(line.split()) == status
        captured = capsys.readouterr()
        return captured.err if status else captured.out

    return run


def test_every_example_can_be_saved_and_checked(run):
    names = run("example").split()
    assert {"two_node_travel", "four_floor", "join_or_balk", "parallel_queues"} <= set(names)
    for name in names:
        Path(FILE).write_text(run(f"example {name}"))
        strategies = examples.example(name).names
        shares = ",".join([f"1/{len(strategies)}"] * len(strategies))
        result = json.loads(run(f"check {FILE} --shares {shares} --customers 1e4 --json"))
        assert result["strategies"] == list(strategies)


def test_json_has_lists_in_the_files_order_and_the_regret_in_cost_units(run):
    result = json.loads(run(f"check {FILE} --shares 0.75,0.25,0 --customers 4e6 --json"))
    assert result["strategies"] == ["fast", "middling", "slow"]
    assert result["shares"] == [0.75, 0.25, 0]
    for exact, (low, high) in zip([1, 0.5, 1], result["cost_intervals"], strict=True):
        assert abs((low + high) / 2 - exact) < high - low
    assert result["regret"] == pytest.approx(0.75 * (result["costs"][0] - result["costs"][1]))


def test_people_get_a_table_and_a_verdict(run):
    lines = run(f"check {FILE} --shares 0.8,0.2,0 --customers 5000 --engine ciw").splitlines()
    assert [line.split()[0] for line in lines[:4]] == ["strategy", "fast", "middling", "slow"]
    assert lines[-1].startswith("Not an equilibrium: switching to middling")


def test_the_seed_decides_the_output(run):
    first, again, other = (run(f"solve {FILE} --budget 9e4 --seed {n} --json") for n in (1, 1, 2))
    assert first == again != other


def test_solve_saves_the_plot_and_each_trajectory(run):
    saving = "--plot out/plot.png --trajectory out/shares.csv --workers 1"
    run(f"solve {FILE} --budget 9e4 --start 1,0,0 --start 0,1,0 {saving}")
    assert Path("out/plot.png").read_bytes().startswith(b"\x89PNG")
    starts = pd.read_csv("out/shares.csv").query("customers == 0")
    assert starts[["run", "fast", "middling"]].values.tolist() == [[1, 1, 0], [2, 0, 1]]


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("example four_flor", "four_floor"),
        ("solve missing.yaml", "missing.yaml"),
        (f"check {FILE} --shares 0.5,0.4,0", "--shares"),
        (f"check {FILE} --shares 0.5,0.5", "--shares"),
        (f"check {FILE} --shares nan,1,0", "--shares"),
        (f"check {FILE} --shares 1,0,0 --customers 0", "customers"),
        (f"solve {FILE} --start 2,-1,0", "--start"),
        (f"solve {FILE} --tolerance 0", "tolerance"),
        (f"solve {FILE} --plot plot.doc", "--plot"),
        (f"solve {FILE} --trajectory {FILE}", "overwrite"),
    ],
)
def test_a_mistake_gets_one_line_that_names_it(run, line, named):
    (message,) = run(line, status=2).splitlines()
    assert named in message
    assert Path(FILE).read_text() == examples.source("parallel_queues")


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "depu", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "solve" in result.stdout
    assert "numpy" not in result.stderr
