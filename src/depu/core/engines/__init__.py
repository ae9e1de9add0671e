"""Who simulates a game."""
