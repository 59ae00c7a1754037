"""Find the lines of a page, and give each its own ink."""
