"""`python -m stages.wiring` rewrites dvc.yaml."""

from depu.support.files import write_text
from stages.wiring.graph import dvc_yaml
from stages.wiring.uses import ROOT

write_text(ROOT / "dvc.yaml", dvc_yaml())
