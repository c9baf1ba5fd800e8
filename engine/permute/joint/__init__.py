"""The draws of `joint`: one resampling for all pairs, adjusted by the largest statistic."""
