"""The buttons that take the work out of the app. Each file is made when it is clicked."""

from htr.app.state.session import Session
from htr.app.widgets.components import mount
from htr.export import FORMATS

_FIRST_FORMATS = ("text", "docx", "md", "xlsx", "pdf")  # the rest are for other programs


def show_downloads(session: Session) -> None:
    items = session.finished_items
    label = "Download all" if len(items) > 1 else "Download"
    data = {
        "label": label if any(item.has_reading for item in items) else "",
        "formats": [(f, FORMATS[f].label) for f in dict.fromkeys([*_FIRST_FORMATS, *FORMATS])],
        "corrected": len(session.corrections),
    }
    mount("work/downloads", data)
