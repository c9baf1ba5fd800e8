"""The document with its undo, jobs on the thread pool, and preferences."""
