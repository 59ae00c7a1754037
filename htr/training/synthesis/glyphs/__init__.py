"""Single Latin characters to compose text from: cut from real writing, or drawn as strokes."""
