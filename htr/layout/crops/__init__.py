"""Images of one character, word or line, which need no search for lines."""
