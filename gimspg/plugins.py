"""Loads a user's own methods, losses and penalties from a file, and carries them to workers.

A plugin is ordinary Python, and runs with its user's rights. Only the command line loads one.
"""

import hashlib
import pickle
import sys
import threading
import traceback
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import cloudpickle

from gimspg.parts.losses import LOSSES
from gimspg.parts.penalties import PENALTIES

_PARTS: dict[str, dict[str, Any]] = {"loss": LOSSES, "penalty": PENALTIES}
"""Where a setting's value is looked up, if it is a name."""


class _Plugin(NamedTuple):
    path: str
    source: bytes

    @property
    def module_name(self) -> str:
        """The same on every machine, and never that of another module."""
        return f"gimspg_plugin_{hashlib.sha256(self.source).hexdigest()[:16]}"


_LOADED: dict[str, _Plugin] = {}
_RECEIVED: set[tuple[str, str]] = set()
_LOADING = threading.Lock()


def load(path: str | Path) -> None:
    """Run a Python file, so that its decorators register what it defines.

    Raises
    ------
    ValueError
        If the file cannot be read or raises an error. The message names the line.
    """
    try:
        plugin = _Plugin(str(Path(path).resolve()), Path(path).read_bytes())
    except OSError as error:
        raise ValueError(
            f"Cannot read the plugin {path}: {error.strerror}. Give the path of a Python file."
        ) from error
    _run(plugin)
    _LOADED[plugin.path] = plugin


def packed(work: Any, settings: dict[str, Any]) -> bytes:
    """`work` with all that a process on another machine needs to run it.

    Plugins go as their source, and what a script or a notebook defined goes by value, as does
    a loss or penalty that `settings` gives by name.
    """
    named = [
        (setting, name, known[name])
        for setting, known in _PARTS.items()
        if isinstance(name := settings.get(setting), str) and name in known
    ]
    try:
        return pickle.dumps((list(_LOADED.values()), cloudpickle.dumps((work, named))))
    except (pickle.PicklingError, TypeError, ValueError) as error:
        raise ValueError(
            f"A method or setting cannot be sent to a worker ({error}). Make that object inside "
            "the function that uses it, or run on one worker and no scheduler."
        ) from error


def unpacked(parcel: bytes) -> Any:
    plugins, pickled = pickle.loads(parcel)
    # A Dask worker has several threads, and none may find a module half made.
    with _LOADING:
        for plugin in plugins:
            if plugin.module_name not in sys.modules:
                _run(plugin)
    work, named = pickle.loads(pickled)
    for setting, name, part in named:
        # What this process has of its own stays. What it was sent may since have been redefined.
        if name not in _PARTS[setting] or (setting, name) in _RECEIVED:
            _PARTS[setting][name] = part
            _RECEIVED.add((setting, name))
    return work


def _run(plugin: _Plugin) -> None:
    module = sys.modules[plugin.module_name] = ModuleType(plugin.module_name)
    module.__file__ = plugin.path
    # As for a script, the modules beside it can be imported.
    if (folder := str(Path(plugin.path).parent)) not in sys.path:
        sys.path.append(folder)
    try:
        exec(compile(plugin.source, plugin.path, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        del sys.modules[plugin.module_name]
        frames = traceback.extract_tb(error.__traceback__)
        lines = [frame.lineno for frame in frames if frame.filename == plugin.path]
        where = f", line {lines[-1]}" if lines else ""
        raise ValueError(
            f"Cannot load the plugin {plugin.path}{where}: {type(error).__name__}: {error}"
        ) from error
