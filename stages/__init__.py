"""The pipeline: one folder for each experiment, and `common` for what they share."""
