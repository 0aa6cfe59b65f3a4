"""A solver's answers against the certified optima."""
