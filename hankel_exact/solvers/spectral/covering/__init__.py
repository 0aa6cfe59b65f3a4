"""Branch and bound over z in doubles, with proved rounding."""
