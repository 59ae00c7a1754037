"""Fit what belongs to a set of weights and is not learned with them."""
