"""A temporary copy of the pipeline."""

import os
import shutil
import subprocess
import sys
from functools import reduce
from pathlib import Path

from ruamel.yaml import YAML

ROOT = Path(__file__).parents[2]
_SOURCES = ("src", "stages", "dvc.yaml", ".dvcignore", ".dvc/config", "tex")


class Project:
    """At first only params.yaml, scaled down. The code is the checkout's until it is copied."""

    def __init__(self, folder, changes=()):
        self.folder = folder
        folder.mkdir(exist_ok=True)
        shutil.copy(ROOT / "params.yaml", folder)
        self.edit({"scale": 0.001, "engine": "compiled", "workers": 1, "cluster": None})
        self.edit(dict(changes))

    def copy_sources(self):
        """Everything but the outputs, and without git, as in a source archive."""
        outputs = shutil.ignore_patterns("__pycache__", "tables", "generated", "build")
        (self.folder / ".dvc").mkdir()
        for name in _SOURCES:
            if (ROOT / name).is_dir():
                shutil.copytree(ROOT / name, self.folder / name, ignore=outputs)
            else:
                shutil.copy(ROOT / name, self.folder / name)

    def edit(self, changes):
        yaml, path = YAML(typ="safe"), self.folder / "params.yaml"
        yaml.sort_base_mapping_type_on_output = False
        params = yaml.load(path)
        for key, value in changes.items():
            *sections, name = key.split(".")
            reduce(dict.get, sections, params)[name] = value
        yaml.dump(params, path)

    def start(self, *arguments, **options):
        """Start Python in the copy."""
        path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
        imports = os.pathsep.join([str(self.folder / "src"), str(ROOT)])
        return subprocess.Popen(
            [sys.executable, *arguments],
            cwd=self.folder,
            env=os.environ | {"PATH": path, "PYTHONPATH": imports},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            **options,
        )

    def dvc(self, *arguments):
        process = self.start("-m", "dvc", *arguments)
        output = process.communicate()[0]
        assert process.returncode == 0, output
        return output

    def read(self, path):
        return (self.folder / path).read_text(encoding="utf-8")

    def data(self, name):
        return {path.name: path.read_bytes() for path in (self.folder / "data" / name).iterdir()}
