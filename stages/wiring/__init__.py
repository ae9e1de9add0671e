"""Writes dvc.yaml from the scripts, so that each stage declares exactly what it uses."""
