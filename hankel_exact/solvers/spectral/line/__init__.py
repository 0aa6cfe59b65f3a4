"""The real line in ball arithmetic, for optima that are too flat or too nearly degenerate for doubles."""
