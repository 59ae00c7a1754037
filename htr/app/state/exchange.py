"""What the browser and the server tell each other about the visitor's pages."""

from typing import Any

from htr.app import names
from htr.app.state.drafts import DraftLine, parse_draft
from htr.app.state.items import MOST_PAGES, Item
from htr.app.state.pictures import Framing
from htr.app.state.session import Session, page_id
from htr.app.state.sheets import Sheet
from htr.app.state.teaching import teacher
from htr.decoding import best_path
from htr.document import NO_HANDWRITING, Page
from htr.options import ReadOptions
from htr.recognition.model import Scores

Message = dict[str, Any]


def exchange(session: Session, told: Message) -> Message:
    """Takes the browser's edits, and gives it the readings that it lacks."""
    for edited_id, record in told["edits"].items():
        if found := session.find(edited_id):
            found[1].edits = parse_draft(record)[1]
    session.shown, session.chosen_line = str(told["shown"]), int(told["line"])
    session.queue.go_on()
    progress = session.queue.progress  # first, so that no reading ends unseen behind this answer
    settings = (session.settings_version, session.settings)
    return {
        "progress": progress,
        "teaching": bool(teacher.lesson and teacher.lesson.state == "running"),
        "input": session.input,
        "files": [_file(name, item, told["versions"]) for name, item in session.files],
        "settings": None if told["settings"] == settings[0] else settings,
        "stale": session.is_stale,
    }


def restored_item(told: Message, data: bytes) -> Item:
    """A file that the browser kept. Its text is shown at once, and its scores are found again."""
    sheets = []
    for number, page in enumerate(told["pages"][: MOST_PAGES + 1]):
        left, top, right, bottom = map(float, page["view"]["edges"])
        view = Framing(int(page["view"]["quarter_turns"]), (left, top, right, bottom))
        sheets.append(sheet := Sheet(number, view))
        if page["draft"]:
            sheet.reading, sheet.edits = parse_draft(page["draft"])
            sheet.version = str(page["version"])
    item = Item(str(told["name"]), data, sheets or [Sheet(0)], str(told["id"]))
    item.wanted, item.stopped = item.has_reading, True
    return item


def own_reading(scores: Scores) -> str:
    """What one network says with no help."""
    return best_path(scores.frames.log_probs, scores.frames.alphabet, 1)[0].text.strip()


def _file(input_name: str, item: Item, versions: dict[str, str]) -> Message:
    pages = []
    for sheet in list(item.sheets):
        page = {"id": page_id(item, sheet), "view": sheet.view, "version": sheet.version}
        if versions.get(page_id(item, sheet)) != page["version"]:
            page["draft"] = sheet.reading and _draft(sheet, sheet.reading)
        pages.append(page)
    return {
        "id": item.id,
        "name": item.name,
        "input": input_name,
        "waiting": item.wanted and not item.stopped,
        "error": item.error,
        "pages": pages,
    }


def _draft(sheet: Sheet, page: Page) -> Message:
    options = sheet.read_with or ReadOptions()
    has_ink = bool(sheet.analysis and sheet.analysis.regions)
    asks_twice = options.second_opinion
    return vars(page) | {
        "tables": (),  # the lines hold their cells
        "lines": [
            vars(line) | {"opinions": _opinions(sheet, line) if asks_twice else []}
            for line in sheet.draft
        ],
        "facts": _facts(page, options),
        "empty": "nothing fits your word list" if options.words and has_ink else NO_HANDWRITING,
    }


def _facts(page: Page, options: ReadOptions) -> list[str]:
    languages = " and ".join(dict.fromkeys(names.LANGUAGES[line.lang] for line in page.lines))
    facts = [
        languages and languages + (" (detected)" if options.lang == "auto" else ""),
        names.LAYOUTS[page.layout],
        "Your word list" if options.words else "",
        f"Only {options.chars}" if options.chars else "",
        "Your hand" if options.hand else "",
    ]
    return [fact for fact in facts if fact]


def _opinions(sheet: Sheet, line: DraftLine) -> list[tuple[str, str]]:
    pairs = [(region.scores, region.second_scores) for region, _ in sheet.parts_of(line)]
    both = [(own_reading(ours), own_reading(theirs)) for ours, theirs in pairs if ours and theirs]
    readings = (" ".join(texts) for texts in zip(*both, strict=True))
    return list(zip(("CRNN", "PP-OCR"), readings, strict=False))
