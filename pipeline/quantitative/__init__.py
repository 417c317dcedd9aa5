"""From responses to amounts: curves, single points, controls, replicates and uncertainty."""
