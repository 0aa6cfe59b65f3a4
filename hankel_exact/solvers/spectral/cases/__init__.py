"""The three cases of an optimum: above the floor σ₁, on it, or no better than zero."""
