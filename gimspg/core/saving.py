"""Writes a file so that a failure leaves the old one whole."""

import os
import secrets
import shutil
from pathlib import Path

from gimspg.core.errors import InputError


def save(path: str | Path, data: bytes) -> None:
    """Replace the file in one step."""
    target = Path(path).resolve()  # through a link, not over it
    draft = target.with_name(f".gimspg-{secrets.token_hex(8)}.part")
    try:
        with draft.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, draft)
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Choose another place.") from error
    finally:
        draft.unlink(missing_ok=True)
