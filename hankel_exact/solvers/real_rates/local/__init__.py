"""Local optima: proposed in doubles, enclosed in balls, and proved best in a neighbourhood."""
