"""Pages for the line finder, with all that it should see in them."""
