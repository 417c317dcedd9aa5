"""What a laboratory tells us: the method, its rule set and the sequence sheet."""
