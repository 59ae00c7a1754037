"""What a page tells about its numbers: where they stand, and in which digits."""
