"""Resampling: the numba kernels and the code that feeds them."""
