"""Discs in which one optimum is proved, above the floor or on it."""
