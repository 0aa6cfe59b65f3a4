"""Fits whose recurrence is rational."""
