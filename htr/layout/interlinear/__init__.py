"""Writing between the lines, which the nearest line takes for its own dots and accents."""
