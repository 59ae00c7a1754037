import os
import sys
from contextlib import closing
from types import SimpleNamespace

import psutil
import pytest
from playwright.sync_api import expect

from htr import Reader
from htr.app.readers import Setup
from htr.app.state import teaching
from htr.app.state.corrections import Correction
from htr.app.state.teaching import Teacher
from htr.app.widgets import teach
from htr.errors import OptionError
from htr.images import open_grey
from tests.app import trainer_stand_in
from tests.app.servers import HTR_APP, eventually, serving
from tests.app.visitor import PAGE, PROXY_HOST, WORD, Visitor


@pytest.fixture(autouse=True)
def hands(tmp_path, monkeypatch):
    monkeypatch.setattr(teaching, "hands_folder", lambda: tmp_path / "hands")
    return tmp_path / "hands"


def lines(count, text="handwriting", checked=True):
    return [Correction(None, open_grey(WORD), text, checked)] * count


def test_lines_with_unsure_words_or_in_another_script_do_not_count():
    with pytest.raises(OptionError, match="needs 5 checked lines or more, and has 4"):
        Teacher().start([*lines(4), *lines(9, checked=False), *lines(2, "नेपाल")], None)


def test_a_lesson_runs_at_low_priority_and_leaves_nothing_if_stopped_or_failed(hands):
    teacher = Teacher(trainer_stand_in.COMMAND)
    teacher.start(lines(5, "नेपाल"), None)
    eventually(lambda: teacher.lesson.share_done == 0.5)
    (child,) = [one for one in psutil.Process().children() if "--out" in one.cmdline()]
    assert "devanagari" in child.cmdline()
    assert sys.platform == "win32" or child.nice() == min(os.nice(0) + 10, 19)
    teacher.stop()
    assert (teacher.lesson.state, child.is_running()) == ("stopped", False)

    teacher.start(lines(5), None)
    (hands.parent / "GO").write_text("htr: the disk is full")
    (hands.parent / "GO").rename(teacher.lesson.folder / "GO")
    eventually(lambda: teacher.lesson.state == "failed")
    teacher.stop()
    assert teacher.lesson.error == "htr: the disk is full"
    assert (teacher.last_hand, list(hands.iterdir())) == (None, [])


@pytest.mark.parametrize(
    ("address", "headers", "setup", "allowed"),
    [
        ("127.0.0.1", {"host": "localhost:8501"}, Setup(), True),
        ("::1", {"host": "[::1]:8501"}, Setup(), True),
        ("0.0.0.0", {"host": "localhost:8501"}, Setup(), False),
        (None, {"host": "localhost:8501"}, Setup(), False),
        ("127.0.0.1", {"host": "localhost:8501"}, Setup(tunnelled=True), False),
        ("127.0.0.1", {"host": "localhost", "x-forwarded-for": "192.0.2.1"}, Setup(), False),
    ],
)
def test_only_the_owner_may_teach(monkeypatch, address, headers, setup, allowed):
    context = SimpleNamespace(headers=headers)
    monkeypatch.setattr(teach, "st", SimpleNamespace(context=context, get_option=lambda _: address))
    monkeypatch.setattr(teach.readers, "setup", setup)
    assert teach.may_teach() == allowed


def test_without_tensorflow_the_button_gives_the_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "tensorflow", None)
    monkeypatch.setattr(teach.st, "code", lambda text, *_, **__: shown.append(text))
    shown = []
    teach.show_lesson(None, None, asked=True)
    (command,) = shown
    assert command.startswith(f'"{sys.executable}" -m pip install ') and '"tensorflow' in command


@pytest.mark.skipif(not teaching.has_tensorflow(), reason="TensorFlow is not installed")
def test_the_real_trainer_is_understood():
    teacher = Teacher((sys.executable, "-m", "htr", "train", "--steps", "2"))
    teacher.start(lines(6), None)
    try:
        eventually(lambda: teacher.lesson.state != "running")
    finally:
        teacher.stop()
    lesson = teacher.lesson
    assert (lesson.state, lesson.error) == ("done", "")
    assert 0 <= lesson.before < 50 and 0 <= lesson.after < 50
    assert Reader(hand=teacher.last_hand).read(WORD).text == "handwriting"
    assert not (lesson.folder / "corrections.zip").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="only here can a variable move the data folder")
def test_the_owner_teaches_and_reads_with_the_result(browser, tmp_path):
    command = (trainer_stand_in.__name__, *HTR_APP[1:])
    with serving(command, XDG_DATA_HOME=str(tmp_path)) as server:
        visitor = Visitor(browser, server.link)
        with closing(visitor.context):
            button = visitor.page.get_by_role("button", name="Teach it my hand")
            visitor.read(PAGE)
            visitor.button("Edit").click()
            visitor.press("Enter")
            button.click()
            expect(visitor.page.get_by_text("and has 1.")).to_be_visible()
            visitor.page.get_by_label("Line 2", exact=True).focus()
            visitor.press("Enter", "Enter", "Enter", "Enter")
            button.click()
            expect(visitor.page.get_by_text("Learning from 5 lines: 9.0%")).to_be_visible()
            visitor.page.get_by_label("Line 1", exact=True).fill("still usable")

            (folder,) = tmp_path.glob("*/hands/*")
            (folder / "GO").touch()
            result = "12.0% of the characters were wrong before, and 8.0% are now."
            expect(visitor.page.get_by_text(result)).to_be_visible()
            expect(visitor.page.get_by_text(f"htr app --hand {folder}")).to_be_visible()
            visitor.click("Read with the taught hand")
            expect(visitor.page.locator(".facts")).to_contain_text("Your hand")
            assert visitor.downloaded().startswith(b"still usable\n")

            visitor.open(server.link.replace("127.0.0.1", PROXY_HOST))  # as through a proxy
            visitor.read(WORD)
            visitor.retype("mine")
            expect(visitor.page.get_by_text("Corrections (1)").first).to_be_visible()
            expect(button).to_have_count(0)
            expect(visitor.page.get_by_text("Read with the taught hand")).to_have_count(0)
