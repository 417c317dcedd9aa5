"""From instrument files to traces, and from vendors' exports to the peak table."""
