"""Check the line finder against a text detector, so that no writing vanishes unseen."""
