"""Branch and bound over the rates, by the sign rule."""
