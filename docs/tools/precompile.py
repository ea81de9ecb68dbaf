"""Runs inside Pyodide, and compiles each module that the site imports as it starts.

Otherwise every visitor's browser would, and that takes most of the time to the first step.
Bytecode suits only the Python that made it. The other modules stay as source.
"""

import json
import py_compile
import sys
import zipfile
from pathlib import Path

from gimspg.web import worker

PACKAGES = Path("/packages")


def visit_pages() -> None:
    worker.prepare()
    link = {"m": "20", "n": "20", "rank": "1", "alpha": "k/(k+3)", "max_iter": "3"}
    race = json.loads(worker.answer("explore", json.dumps({"params": link, "is_race": True})))
    for _ in range(5):
        worker.answer("read", json.dumps({"race": race["race"], "have": [-1, -1]}))
    worker.answer("learn", json.dumps({"params": {"chapter": "valley"}}))


def repack(files: dict[str, bytes], imported: set[str], root: str, target: Path) -> None:
    source, bytecode = Path("/tmp/module.py"), Path("/tmp/module.pyc")
    unchecked = py_compile.PycInvalidationMode.UNCHECKED_HASH
    with zipfile.ZipFile(target, "w", zipfile.ZIP_STORED) as archive:
        for name, content in files.items():
            if name.endswith(".py") and f"{root}/{name}" in imported:
                source.write_bytes(content)
                py_compile.compile(str(source), str(bytecode), name, True, 0, unchecked)
                name, content = f"{name}c", bytecode.read_bytes()
            archive.writestr(name, content)


def main(output: Path) -> None:
    visit_pages()
    imported = {str(getattr(module, "__file__", "")) for module in list(sys.modules.values())}
    library = next(path for path in sys.path if path.endswith(".zip"))
    with zipfile.ZipFile(library) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    repack(files, imported, library, output / "python_stdlib.zip")
    paths = (path for path in sorted(PACKAGES.rglob("*")) if path.is_file())
    files = {path.relative_to(PACKAGES).as_posix(): path.read_bytes() for path in paths}
    repack(files, imported, str(PACKAGES), output / "packages.zip")
