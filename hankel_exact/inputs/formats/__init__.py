"""One module for each file format. Each reads into a `Grid`."""
