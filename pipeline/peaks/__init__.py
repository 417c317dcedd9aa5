"""From traces to the peak table. Knows signals, and no standard."""
