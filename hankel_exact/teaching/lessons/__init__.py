"""What the notebooks call, and how they are written out. `hankel_exact.lessons` is its public name."""
