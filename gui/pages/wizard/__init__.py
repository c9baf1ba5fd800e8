"""The design wizard."""
