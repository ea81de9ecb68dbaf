"""Loads a user's own methods, losses and penalties from a file, with the modules beside it.

A plugin is ordinary Python, and runs with its user's rights. Only the command line loads one. It
runs from the text that was read, so that a worker which is sent that text runs the same code.
"""

import ast
import hashlib
import importlib.util
import sys
import traceback
from collections.abc import Iterable, Iterator
from contextlib import suppress
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from gimspg.core.errors import InputError


class Source(NamedTuple):
    module: str
    path: str
    text: bytes


class Code(NamedTuple):
    """All of a user's code that is not installed, and that a worker must therefore be sent."""

    plugins: tuple[Source, ...]
    helpers: tuple[Source, ...]


class _Helpers(MetaPathFinder, Loader):
    """Imports helper modules from their text, whatever the disk holds."""

    def __init__(self) -> None:
        self.sources: dict[str, Source] = {}

    def find_spec(self, name: str, path: object, target: object = None) -> ModuleSpec | None:
        if source := self.sources.get(name):
            file = Path(source.path)
            folders = [str(file.parent)] if file.name == "__init__.py" else None
            return importlib.util.spec_from_file_location(
                name, file, loader=self, submodule_search_locations=folders
            )
        return None

    def exec_module(self, module: ModuleType) -> None:
        _execute(self.sources[module.__name__], module)


_HELPERS = _Helpers()
_LOADED: dict[str, Code] = {}


def load(path: str | Path) -> None:
    """Run a Python file, so that its decorators register what it defines.

    Raises
    ------
    InputError
        If the file cannot be read or raises an error. The message names the line.
    """
    try:
        file, text = Path(path).resolve(), Path(path).read_bytes()
    except OSError as error:
        raise InputError(
            f"Cannot read the plugin {path}: {error.strerror}. Give the path of a Python file."
        ) from error
    # The name is the same on every machine, and never that of another module.
    plugin = Source(f"gimspg_plugin_{hashlib.sha256(text).hexdigest()[:16]}", str(file), text)
    _search_too(file.parent)
    code = Code((plugin,), _helpers(_imports(text), file.parent))
    _run(code)
    _LOADED[plugin.path] = code


def current() -> Code:
    """The plugins, and the modules that they or the running script import from beside them."""
    script = getattr(sys.modules["__main__"], "__file__", None)
    folder = Path(script).resolve().parent if script else Path.cwd()
    # Beside an installed program lie installed modules, which the worker has too.
    is_installed = folder.is_relative_to(Path(sys.prefix).resolve())
    imported = [] if is_installed else [name for name in list(sys.modules) if "." not in name]
    helpers = {source.module: source for source in _helpers(imported, folder)}
    for code in _LOADED.values():
        helpers |= {source.module: source for source in code.helpers}
    plugins = (plugin for code in _LOADED.values() for plugin in code.plugins)
    return Code(tuple(plugins), tuple(helpers.values()))


def install(code: Code) -> None:
    """In a worker: runs this code in place of all that it was sent before."""
    for name in _HELPERS.sources:
        sys.modules.pop(name, None)
    _HELPERS.sources.clear()
    _run(code)


def _run(code: Code) -> None:
    if _HELPERS not in sys.meta_path:
        sys.meta_path.insert(0, _HELPERS)
    for helper in code.helpers:
        # Two plugins may share a helper, and what it holds.
        if _HELPERS.sources.get(helper.module) != helper:
            _HELPERS.sources[helper.module] = helper
            sys.modules.pop(helper.module, None)
    for plugin in code.plugins:
        module = sys.modules[plugin.module] = ModuleType(plugin.module)
        module.__file__ = plugin.path
        _search_too(Path(plugin.path).parent)
        try:
            _execute(plugin, module)
        except (Exception, SystemExit) as error:
            del sys.modules[plugin.module]
            frames = traceback.extract_tb(error.__traceback__)
            lines = [frame.lineno for frame in frames if frame.filename == plugin.path]
            where = f", line {lines[-1]}" if lines else ""
            raise InputError(
                f"Cannot load the plugin {plugin.path}{where}: {type(error).__name__}: {error}"
            ) from error


def _execute(source: Source, module: ModuleType) -> None:
    exec(compile(source.text, source.path, "exec", dont_inherit=True), vars(module))


def _search_too(folder: Path) -> None:
    if str(folder) not in sys.path:
        sys.path.append(str(folder))


def _helpers(names: Iterable[str], folder: Path) -> tuple[Source, ...]:
    """Those of these top-level modules that come from the folder, and those that they import."""
    sources, pending, seen = [], set(names), {"gimspg", "__main__"}
    while pending := pending - seen:
        seen.add(name := pending.pop())
        for file in _files(name, folder):
            parts = file.relative_to(folder).with_suffix("").parts
            # A package without an __init__.py gets an empty one.
            text = file.read_bytes() if file.exists() else b""
            sources.append(Source(".".join(parts).removesuffix(".__init__"), str(file), text))
            pending.update(_imports(text))
    return tuple(sorted(sources))


def _files(name: str, folder: Path) -> set[Path]:
    file, package = folder / f"{name}.py", folder / name
    if not (file.is_file() or package.is_dir()):
        return set()
    # An installed module of the same name may be the one that Python finds.
    with suppress(ValueError):
        if spec := importlib.util.find_spec(name):
            if package in (Path(p).resolve() for p in spec.submodule_search_locations or ()):
                files = set(package.rglob("*.py"))
                return files | {each.with_name("__init__.py") for each in files}
            if spec.origin and Path(spec.origin).resolve() == file.resolve():
                return {file}
    return set()


def _imports(text: bytes) -> Iterator[str]:
    """The top-level modules that it names, also inside functions. Running it reports any fault."""
    with suppress(SyntaxError, ValueError):
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
                yield node.module.partition(".")[0]
