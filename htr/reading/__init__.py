"""Decode a page's scores into words, with the context that the page gives."""
