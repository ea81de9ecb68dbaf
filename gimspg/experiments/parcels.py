"""Carries work to another process, with the user's code that it needs, as that code is now."""

import os
import pickle
import secrets
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import cloudpickle

from gimspg import plugins
from gimspg.core.errors import InputError
from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES

_PARTS: dict[str, dict[str, Any]] = {"loss": LOSSES, "penalty": PENALTIES}
"""Where a setting's value is looked up, if it is a name."""
_OWN_PARTS = {(setting, name) for setting, known in _PARTS.items() for name in known}
"""In a worker these are the built-in ones, which nothing that it is sent replaces."""
_TOKEN = secrets.token_hex(8)

_code_is_free = threading.Condition()
_installed = plugins.Code((), ())
_users = 0


def packed(work: Any, settings: dict[str, Any], code: plugins.Code) -> bytes:
    """`work` with all that a process on another machine needs to run it.

    What a script or a notebook defined goes by value, as does a loss or penalty that `settings`
    gives by name.
    """
    named = [
        (setting, name, known[name])
        for setting, known in _PARTS.items()
        if isinstance(name := settings.get(setting), str) and name in known
    ]
    try:
        return pickle.dumps((_this_process(), code, cloudpickle.dumps((work, named))))
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise InputError(
            f"A method or setting cannot be sent to a worker ({error}). Make that object inside "
            "the function that uses it, or run on one worker and no scheduler."
        ) from error


@contextmanager
def unpacked(parcel: bytes) -> Iterator[Any]:
    """The work. Until the block ends, no other thread changes the code that came with it."""
    sender, code, pickled = pickle.loads(parcel)
    if sender == _this_process():
        yield pickle.loads(pickled)[0]
        return
    with _using(code):
        work, named = pickle.loads(pickled)
        for setting, name, part in named:
            if (setting, name) not in _OWN_PARTS:
                _PARTS[setting][name] = part
        yield work


@contextmanager
def _using(code: plugins.Code) -> Iterator[None]:
    """A Dask worker has several threads, and outlives many versions of the code."""
    global _installed, _users
    with _code_is_free:
        _code_is_free.wait_for(lambda: code == _installed or not _users)
        if code != _installed:
            # If it fails halfway, the next parcel starts afresh, whichever code it brings.
            _installed = plugins.Code((), ())
            plugins.install(code)
            _installed = code
        _users += 1
    try:
        yield
    finally:
        with _code_is_free:
            _users -= 1
            _code_is_free.notify_all()


def _this_process() -> tuple[str, int]:
    """A forked worker has the same token, and one on another machine may have the same id."""
    return _TOKEN, os.getpid()
