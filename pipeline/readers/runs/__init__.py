"""From an instrument's run to its traces."""
