"""The stages, and the text of dvc.yaml."""

from io import StringIO
from typing import Any

from ruamel.yaml import YAML

from stages.claims.verdicts import METRICS, TABLE
from stages.experiments import FURTHER, PAPER
from stages.wiring import uses

_HEADER = """\
# Written by `uv run python -m stages.wiring`, from the scripts' imports and the keys they read.
# Run that after you change either. Adding a study to params.yaml needs no change here.
"""


def stages() -> dict[str, Any]:
    graph = {}
    for name in PAPER + FURTHER:
        simulate, plot = (uses.ROOT / "stages" / name / f"{job}.py" for job in ("simulate", "plot"))
        graph[f"simulate_{name}"] = _stage(
            f"{name}.simulate",
            uses.data_read(simulate),
            params=uses.parameters(simulate),
            outs=[f"data/{name}"],
        )
        inputs = [f"data/{name}", *uses.data_read(plot)]
        graph[name] = _stage(f"{name}.plot", inputs, outs=_committed(*uses.published(plot)))

    keys = [*uses.parameters(uses.ROOT / "stages/studies/simulate.py"), "studies.${key}"]
    simulate_study = _stage(
        "studies.simulate ${key}", [], params=keys, outs=["data/studies/${key}"]
    )
    shown = _committed("figures/studies/${key}", "tex/tables/studies/${key}.tex")
    study = _stage("studies.plot ${key}", ["data/studies/${key}"], outs=shown)
    graph["simulate_study"] = {"foreach": "${studies}", "do": simulate_study}
    graph["study"] = {"foreach": "${studies}", "do": study}

    graph["claims"] = _stage(
        "claims.evaluate",
        [
            *(f"data/{name}" for name in PAPER),
            "stages/claims/claims.yaml",
            "stages/claims/paper.yaml",
        ],
        outs=[TABLE.as_posix()],
        metrics=_committed(METRICS.as_posix()),
    )
    graph["report"] = _stage(
        "report.build",
        [TABLE.as_posix(), *(f"data/{name}" for name in PAPER + FURTHER)],
        params=["studies"],
        outs=_committed("docs/results.md", "tex/generated"),
    )
    return graph


def _stage(command: str, inputs: list[str], **rest: Any) -> dict[str, Any]:
    code = uses.as_dependencies(uses.code(f"stages.{command.split()[0]}"))
    return {"cmd": f"python -m stages.{command}", "deps": inputs + code, **rest}


def _committed(*paths: str) -> list[dict[str, Any]]:
    """Outputs that git keeps, not DVC's cache."""
    return [{path: {"cache": False}} for path in paths]


def dvc_yaml() -> str:
    yaml, text = YAML(), StringIO()
    yaml.indent(sequence=4, offset=2)
    yaml.dump({"stages": stages()}, text)
    return _HEADER + text.getvalue()
