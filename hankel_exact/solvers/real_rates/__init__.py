"""The best sum of exponentials with real rates, at any times. docs/mathematics/signs.md derives the rule."""
