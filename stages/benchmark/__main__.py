"""Print the benchmark as Markdown. Exit with an error if the contenders' answers differ."""

import argparse
import sys
from importlib.util import find_spec

from stages.benchmark import answers, machine, scaling, speed, startup, workers
from stages.benchmark.timing import FULL, QUICK


def main() -> str | None:
    parser = argparse.ArgumentParser(prog="python -m stages.benchmark", description=__doc__)
    parser.add_argument("--quick", action="store_true", help="a short run, too noisy to quote")
    effort = QUICK if parser.parse_args().quick else FULL
    if not (find_spec("cimba") and find_spec("simpy")):
        return "The peers are not installed. Run: uv run --group peers python -m stages.benchmark"

    print(machine.description(effort), flush=True)
    with machine.one_core():
        races = speed.run(effort)
        print(speed.report(races), flush=True)
        comparison, agreed = answers.compare(races, effort)
        print(comparison, flush=True)
        print(scaling.report(effort), flush=True)
        print(startup.report(effort), flush=True)
    print(workers.report(effort))
    return None if agreed else "The contenders' mean costs differ: see the table of answers."


if __name__ == "__main__":
    sys.exit(main())
