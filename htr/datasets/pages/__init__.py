"""Whole pages with their lines' places and texts, in ALTO or PAGE XML."""

from htr.datasets.pages.samples import is_markup, read_page_files, read_pages

__all__ = ["is_markup", "read_page_files", "read_pages"]
