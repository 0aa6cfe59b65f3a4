"""What all solvers share."""
