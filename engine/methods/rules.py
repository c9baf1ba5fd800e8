"""From decisions about pairs to ranks. Groups are numbered in their order by score."""

import numpy as np

from engine.methods.choice import Choice

RULES = {
    "underline": Choice("Underlining", "Joins groups that do not differ by lines, and ranks by those lines."),
    "wins": Choice("Wins and losses", "Ranks by how many groups each one beats, and how many beat it."),
}


def lowest_ranks(scores: np.ndarray) -> np.ndarray:
    """Smaller scores first; ties share the lowest rank (1, 1, 3)."""
    return 1 + (scores[None, :] < scores[:, None] - 1e-9).sum(axis=1)


def underline(differs: np.ndarray) -> np.ndarray:
    """lines[j, h] says that line j holds group h. A line that lies within an earlier one holds nothing."""
    lines = np.triu(~differs, 1) | np.eye(len(differs), dtype=bool)
    for line in range(1, len(lines)):
        if lines[:line, lines[line]].all(axis=1).any():
            lines[line] = False
    return lines


def line_scores(lines: np.ndarray) -> np.ndarray:
    """The mean number of the lines that hold each group."""
    return np.arange(1, len(lines) + 1) @ lines / lines.sum(axis=0)


def win_scores(beats: np.ndarray) -> np.ndarray:
    return (lowest_ranks(len(beats) - beats.sum(axis=1)) + 1 + beats.sum(axis=0)) / 2
