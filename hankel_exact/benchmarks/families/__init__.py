"""The kinds of problem that a set can hold, and how each is drawn."""
