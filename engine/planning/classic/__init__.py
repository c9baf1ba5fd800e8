"""What only the classic, pair-by-pair procedure needs to have settled."""
