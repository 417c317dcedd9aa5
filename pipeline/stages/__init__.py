"""The steps of processing a batch, as plain functions. Flows and `--direct` call the same ones."""
