"""Above the floor, on it, no better than zero, or not settled."""
