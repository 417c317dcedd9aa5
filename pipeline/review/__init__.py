"""An analyst's changes: the log that records them, and how they are applied."""
