"""Find the lines of a page, and cut them out in reading order."""
