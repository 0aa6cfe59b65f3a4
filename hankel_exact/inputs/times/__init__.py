"""Times as people write them, counted exactly in one unit. docs/reference/times.md has the rules."""
