"""One optimum to any precision, and its modes."""
