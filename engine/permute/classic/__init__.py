"""Corain and Salmaso's pair-by-pair permutation tests, and their nonparametric combination."""
