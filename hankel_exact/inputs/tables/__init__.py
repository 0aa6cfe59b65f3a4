"""Tables of text, from their bytes to a `Grid`."""
