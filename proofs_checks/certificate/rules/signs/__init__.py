"""The rule for sums of real exponentials at any times. docs/mathematics/signs.md specifies it."""
