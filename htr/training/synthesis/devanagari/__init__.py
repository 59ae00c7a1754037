"""Made-up Devanagari writing."""
