"""Searches in floating point. Nothing here is trusted: the rules check what these propose."""
