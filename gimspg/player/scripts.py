"""The browser's files: our modules and style sheets, and plotly.js from the plotly package."""

import posixpath
import re
from importlib.resources import files
from pathlib import Path

ASSETS = Path(__file__).with_name("assets")
PLOTLY = "plotly.min.js"
_IMPORT = re.compile(r'^import ([^";]*)"(.+)";$', re.MULTILINE)
_TYPES = re.compile(r"^ */\*\*(?:(?!\*/).)*\*/\n", re.MULTILINE | re.DOTALL)


class Scripts:
    """The files of several folders, which the browser sees as one."""

    def __init__(self, *folders: Path) -> None:
        self._folders = folders

    def modules(self) -> list[str]:
        found = (path.relative_to(root) for root in self._folders for path in root.rglob("*.js"))
        return sorted(path.as_posix() for path in found)

    def path(self, name: str) -> Path:
        if name == PLOTLY:
            return Path(str(files("plotly")), "package_data", PLOTLY)
        return next(root / name for root in self._folders if (root / name).is_file())

    def text(self, name: str) -> str:
        return self.path(name).read_text(encoding="utf-8")

    def bundled(self, name: str) -> str:
        """A module with those that it imports names from, so that it takes a single request.

        The modules of one bundle must therefore not declare the same top-level name.
        """
        return _TYPES.sub("", self._inlined(name, {name}))

    def _inlined(self, name: str, included: set[str]) -> str:
        def replacement(statement: re.Match[str]) -> str:
            names, path = statement.groups("")
            other = posixpath.normpath(posixpath.join(posixpath.dirname(name), path))
            if other in included:
                return ""
            included.add(other)
            if names.startswith("{"):
                return self._inlined(other, included)
            # Every module is one folder down, so this path holds wherever the line ends up.
            return f'import {names}"../{other}";'

        return _IMPORT.sub(replacement, self.text(name))


PLAYER_SCRIPTS = Scripts(ASSETS)
