"""Speed, side by side with other simulators. It is no stage: `python -m stages.benchmark`."""
