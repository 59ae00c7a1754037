"""What a run has finished, in an SQLite file beside its output, for `--resume`.

A stored format: raise VERSION when the tables or the meaning of `result` change.
"""

import json
import os
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

from htr.errors import OptionError, OutputError

VERSION = 1
_TABLES = f"""
    BEGIN;
    DROP TABLE IF EXISTS settings;
    DROP TABLE IF EXISTS inputs;
    CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT);
    CREATE TABLE inputs (name BLOB PRIMARY KEY, stamp TEXT, result BLOB);
    PRAGMA user_version = {VERSION};
"""


class Journal:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database

    def add(self, name: str, stamp: str | None, result: bytes) -> None:
        """`stamp` identifies the state of the input. Without one, it will be read again."""
        row = (_key(name), stamp, result)
        self._database.execute("INSERT OR REPLACE INTO inputs VALUES (?, ?, ?)", row)

    def find(self, name: str) -> tuple[str | None, bytes] | None:
        query = "SELECT stamp, result FROM inputs WHERE name = ?"
        return self._database.execute(query, (_key(name),)).fetchone()


def stamp_of(path: str | Path) -> str | None:
    try:
        status = os.stat(path)  # noqa: PTH116 - Path would intern every name
    except (OSError, ValueError):
        return None
    return f"{status.st_size} {status.st_mtime_ns}"


@contextmanager
def open_journal(path: Path, settings: Mapping[str, object], resume: bool) -> Iterator[Journal]:
    """Holds a lock, so that two runs cannot write one output."""
    wanted = {name: json.dumps(value, default=str) for name, value in settings.items()}
    try:
        with closing(sqlite3.connect(path, timeout=0, isolation_level=None)) as database:
            for pragma in (
                "locking_mode = EXCLUSIVE",
                "journal_mode = WAL",
                "synchronous = NORMAL",
            ):
                database.execute(f"PRAGMA {pragma}")
            version = database.execute("PRAGMA user_version").fetchone()[0]
            if resume and version:
                _check(database, path, version, wanted)
            else:
                database.executescript(_TABLES)
                database.executemany("INSERT INTO settings VALUES (?, ?)", wanted.items())
                database.execute("COMMIT")
            yield Journal(database)
    except sqlite3.DatabaseError as error:
        cause = getattr(error, "sqlite_errorname", "")
        if cause.startswith("SQLITE_BUSY"):
            raise OutputError(f"{path} is in use by another run: wait for it to end") from error
        if cause.startswith(("SQLITE_NOTADB", "SQLITE_CORRUPT")):
            raise OutputError(f"{path} is damaged: delete it to start again") from error
        raise OutputError(
            f"{path} cannot be written ({error}): check the folder's permissions and free space"
        ) from error


def _check(database: sqlite3.Connection, path: Path, version: int, wanted: dict[str, str]) -> None:
    if version != VERSION:
        raise OutputError(
            f"{path} is from a newer release of htr: upgrade, or start again without --resume"
        )
    stored = dict(database.execute("SELECT name, value FROM settings"))
    # An option that the run's release did not have yet was not given.
    changed = [name for name, value in wanted.items() if stored.get(name, "null") != value]
    if changed:
        raise OptionError(
            f"{path} is from a run with another {' and '.join(changed)}: "
            "give the same options, or start again without --resume"
        )


def _key(name: str) -> bytes:
    return name.encode("utf-8", "surrogatepass")  # a file name need not be valid Unicode
