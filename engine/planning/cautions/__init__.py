"""The warnings that a statistician would give on seeing the design, under any strategy."""
