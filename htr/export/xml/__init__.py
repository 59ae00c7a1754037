"""ALTO, PAGE and hOCR: the text with its place on an image."""
