"""Mark the ink of a level page, and settle which line each piece belongs to."""
