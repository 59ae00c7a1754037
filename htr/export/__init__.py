"""Write documents as text, JSON, CSV, Markdown, Word, Excel, hOCR, ALTO, PAGE XML or PDF."""

from htr.export.formats import FORMATS, Format, export, export_bundle, export_files

__all__ = ["FORMATS", "Format", "export", "export_bundle", "export_files"]
