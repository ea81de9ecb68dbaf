"""Writes a folder of results, and says what to do when the disk will not have it."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gimspg.core.errors import InputError


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            cause = "there is no room left"
            remedy = "Free some space, and the same command carries on from the last trial recorded"
        elif error.errno in (errno.EROFS, errno.EACCES, errno.EPERM):
            cause = "it is read-only for you"
            remedy = "Choose another --output; a copy of the folder carries on where this one is"
        else:
            cause, remedy = (error.strerror or str(error)).lower(), "Choose another --output"
        raise InputError(f"Cannot write to {folder}: {cause}. {remedy}.") from error


def replace(path: Path, content: bytes) -> None:
    """All or nothing, whenever the process is killed or the disk fills."""
    part = path.with_suffix(".part")
    try:
        part.write_bytes(content)
        part.replace(path)
    finally:
        if part.exists():
            part.unlink()
