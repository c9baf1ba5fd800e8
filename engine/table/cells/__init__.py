"""What the text of a cell means: a gap, a number, a level of a scale, a label or a time."""
