"""What every layer uses: messages, limits, safe writing and the scheduler."""
