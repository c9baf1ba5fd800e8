"""A slow, obvious twin of the method. It reads the raw columns, and takes only the engine's permutations."""
