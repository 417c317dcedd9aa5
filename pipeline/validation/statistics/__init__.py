"""The arithmetic of both standards. Knows numbers, and no study."""
