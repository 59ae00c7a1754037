"""Markdown, Word and Excel: the text with its paragraphs, lists and tables."""
