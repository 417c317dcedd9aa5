"""Results on disk: tables, manifest, history and cache."""
