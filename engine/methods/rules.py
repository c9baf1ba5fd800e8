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
    """Classic step 8: Tukey's underlining of differs[group, group] (Corain and Salmaso, §1.11.2).

    lines[j, h] says that line j holds group h: j itself, or a later group that does not differ from it. A
    line that lies within an earlier one holds nothing.
    """
    lines = np.triu(~differs, 1) | np.eye(len(differs), dtype=bool)
    for line in range(1, len(lines)):
        if lines[:line, lines[line]].all(axis=1).any():
            lines[line] = False
    return lines


def line_scores(lines: np.ndarray) -> np.ndarray:
    """Classic step 8: the mean number of the lines that hold each group (Corain and Salmaso, Figure 4)."""
    return np.arange(1, len(lines) + 1) @ lines / lines.sum(axis=0)


def win_scores(beats: np.ndarray) -> np.ndarray:
    """In place of classic step 8: (rank(groups − wins) + 1 + losses) / 2, from beats[winner, loser]."""
    return (lowest_ranks(len(beats) - beats.sum(axis=1)) + 1 + beats.sum(axis=0)) / 2
