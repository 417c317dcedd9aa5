"""Peak tables that were integrated elsewhere: ours, the vendors', and any other by a mapping."""
