"""A job's file, as another program would reach it."""

import contextlib
import sqlite3

from .peers import plan_id

CHUNK_BYTES = 256 << 10


@contextlib.contextmanager
def read_lock(path):
    with contextlib.closing(sqlite3.connect(path, isolation_level=None)) as database:
        database.execute("BEGIN")
        database.execute("SELECT * FROM manifest").fetchall()
        yield


def checksum(data):
    return (plan_id(data) + 2**63) % 2**64 - 2**63


def replace_part(path, name, chunks):
    """With checksums that hold."""
    with contextlib.closing(sqlite3.connect(path)) as database, database:
        database.execute("DELETE FROM chunks WHERE part = ?", [name])
        for position, chunk in enumerate(chunks):
            database.execute("INSERT INTO chunks VALUES (?, ?, ?, ?)",
                             [name, position, checksum(chunk), chunk])
        rows = database.execute("SELECT part, position, checksum FROM chunks ORDER BY 1, 2")
        listed = "".join(f"{part} {position} {value}\n" for part, position, value in rows)
        database.execute("UPDATE manifest SET checksum = ?", [checksum(listed.encode())])
