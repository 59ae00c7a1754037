"""Made-up Latin writing."""
