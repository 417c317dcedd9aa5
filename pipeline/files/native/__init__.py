"""The containers and headers of the instruments' own files. Their signals are read in `readers`."""
