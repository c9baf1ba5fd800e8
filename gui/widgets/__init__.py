"""The theme, and small parts that know nothing of a study."""
