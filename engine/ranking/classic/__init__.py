"""From the classic procedure's pairwise p-values to ranks and notes."""
