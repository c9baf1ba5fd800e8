"""From evidence to wins, ranks, letters and notes."""
