"""Fractions with one part above the other, which are read as if they were written with a slash."""
