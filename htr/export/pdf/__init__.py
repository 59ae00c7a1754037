"""A searchable PDF: each page as it was, with the reading as invisible text over the writing."""

from htr.export.pdf.writer import write_pdf

__all__ = ["write_pdf"]
