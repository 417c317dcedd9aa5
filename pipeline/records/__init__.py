"""The records that later layers share: results, fitted curves and review entries."""
