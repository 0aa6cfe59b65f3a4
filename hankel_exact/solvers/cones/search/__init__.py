"""The covering of all recurrences, in doubles with proved bounds on their rounding."""
