"""Tell Latin script from Devanagari, for a line and for each of its words."""
