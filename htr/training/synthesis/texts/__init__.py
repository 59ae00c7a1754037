"""Random text of the kinds that real training data lacks."""
