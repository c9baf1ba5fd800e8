"""The classic procedure's tests and their nonparametric combination (NPC).

Steps are numbered as in docs/classic.md. Sections and equations are those of Corain and Salmaso, "A
permutation approach for ranking of multivariate populations".
"""
