"""Which rows and columns of a table are its data, and what they are called."""
