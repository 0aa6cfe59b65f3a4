"""The spectral optimum by elimination, for ties and exact forms."""
