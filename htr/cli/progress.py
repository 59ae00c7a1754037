"""What `htr read` says on standard error while it works."""

import sys
from typing import Any

from htr.document import NO_HANDWRITING, Document, unread_notes
from htr.export.entries import Failure, Result

_MOST_WORDS_NAMED = 5


class ProgressBar:
    def __init__(self, show_bar: bool, show_doubts: bool, quiet: bool) -> None:
        self._show_bar, self._show_doubts, self._quiet = show_bar, show_doubts, quiet
        self._bar: Any = None
        self.total = self.read = self.earlier = self.failed = 0

    def start(self, total: int, passed_over: int) -> None:
        self.total = total
        if passed_over:
            self.tell(f"passing over {passed_over:,} file(s) not named as images or PDFs")
        if total > 1 and self._show_bar and not self._quiet:
            from tqdm import tqdm

            self._bar = tqdm(total=total, unit="file", leave=False, dynamic_ncols=True)

    def finished(self, result: Result) -> None:
        if isinstance(result, Failure):
            self.failed += 1
            self._print(result.error)
        else:
            self.read += 1
            for note in unread_notes(result):
                self.tell(note)
            if self._show_doubts and (doubt := _doubt(result)):
                self.tell(f"{result.source}: {doubt}")
        self._advance()

    def finished_earlier(self) -> None:
        self.earlier += 1
        self._advance()

    def tell(self, message: str) -> None:
        if not self._quiet:
            self._print(message)

    def close(self) -> None:
        if self._bar is not None:
            self._bar.close()
            self._bar = None

    def summary(self) -> str:
        earlier = f" ({self.earlier:,} in an earlier run)" if self.earlier else ""
        failed = f"; {self.failed:,} failed" if self.failed else ""
        return f"read {self.read + self.earlier:,} of {self.total:,} files{earlier}{failed}"

    def _advance(self) -> None:
        if self._bar is not None:
            self._bar.update()

    def _print(self, message: str) -> None:
        (print if self._bar is None else self._bar.write)(f"htr: {message}", file=sys.stderr)


def _doubt(document: Document) -> str | None:
    if not document.text:
        return None if any(page.unread for page in document.pages) else NO_HANDWRITING
    unsure = [f'"{word.text}"' for word in document.words if word.doubtful]
    more = len(unsure) - _MOST_WORDS_NAMED
    rest = f" and {more} more" if more > 0 else ""
    return f"unsure of {', '.join(unsure[:_MOST_WORDS_NAMED])}{rest}" if unsure else None
