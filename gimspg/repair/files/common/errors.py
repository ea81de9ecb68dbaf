"""The one error that reading and writing raise."""

import importlib
import re
from types import ModuleType
from typing import Any

from gimspg.core.errors import InputError


class FileError(InputError):
    """One line that names the cause, the place where there is one, and the remedy."""

    #: The file's sheets or variables, when known, so that a caller can offer another one.
    parts: tuple[str, ...] = ()
    #: The table's columns, when known, so that a caller can offer to set one aside.
    columns: tuple[Any, ...] = ()

    def __init__(self, message: str) -> None:
        super().__init__(" ".join(message.split()))


def require(module: str, format_name: str, package: str, otherwise: str) -> ModuleType:
    """Import what only an extra installs."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise FileError(
            f"Reading {format_name} needs {package}: install it with pip install {package}, "
            f"or {otherwise}."
        ) from None


def quoted(text: str, longest: int = 40) -> str:
    """Quote text from a file for a message: short, on one line, without control characters."""
    return repr(text if len(text) <= longest else text[: longest - 1] + "…")


def flag(option: str, value: str) -> str:
    """An option with its value, as it is typed after ``gimspg complete``."""
    # The command takes a value that starts with a dash for a flag, unless it is a plain number.
    joint = "=" if re.fullmatch(r"-(?!\d*\.?\d+$).*", value, re.DOTALL) else " "
    is_bare = re.fullmatch(r"[-+.\w]{1,40}", value)
    return f"--{option}{joint}{value if is_bare else quoted(value)}"


def listed(names: tuple[str, ...] | list[str], most: int = 6) -> str:
    """Quote the first few of many names."""
    rest = f" and {len(names) - most} more" if len(names) > most else ""
    return ", ".join(quoted(name) for name in names[:most]) + rest
