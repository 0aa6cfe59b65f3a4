"""What the checks are written with: notation, matrices, the solvers' answers and kinds of evidence."""
