"""What is asked: the matrix or series, the model, the weights and the times."""
