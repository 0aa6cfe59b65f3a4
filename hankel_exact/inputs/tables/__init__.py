"""Tables of text or of a sheet, from their bytes to a `Grid`. Start at `pipeline`."""
