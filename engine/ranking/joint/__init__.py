"""From the evidence of `joint` to wins, ranks and notes."""
