"""The ways to start work: Prefect flows and the command line."""
