"""What a user can choose: statistics, strategies, combining functions, adjustments and rules."""
