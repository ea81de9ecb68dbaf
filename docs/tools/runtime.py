"""Lays out the Python that the site's worker starts: Pyodide, NumPy, gimspg and the samples."""

import gzip
import json
import re
import shutil
import tarfile
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

import gimspg
from docs.tools import downloads
from gimspg.core.locations import SAMPLE_DATA
from gimspg.data.samples import picture
from gimspg.web.worker import PHOTOGRAPHS

TOOLS, PACKAGE = Path(__file__).parent, Path(gimspg.__file__).parent
MODULES = ("pyodide.mjs", "pyodide.asm.mjs")
ORIGINALS = (*MODULES, "pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json")
COUNTED = ("pyodide.asm.wasm", "python_stdlib.zip", "packages.bin")
"""The files that the progress bar follows."""
NOT_IN_THE_WORKER = re.compile(
    r"^gimspg/(ui|cli|repair|testing|_app|experiments/(paper|suite|workers))/"
    r"|^numpy/(f2py|testing|_pyinstaller)/|/tests/|_tests\.|/_examples/|\.dist-info/"
)
PRECOMPILE = """
import { loadPyodide } from "./pyodide.mjs";
process.on("uncaughtException", (error) => process.exit(console.error(error.message) ?? 1));
const pyodide = await loadPyodide();
pyodide.mountNodeFS("/build", process.cwd());
pyodide.runPython(`
import pathlib, shutil, sys
shutil.unpack_archive("/build/sources.zip", "/packages")
sys.path += ["/packages", "/build"]
sys.dont_write_bytecode = True
import precompile
precompile.main(pathlib.Path("/build/compiled"))`);
"""


def write(folder: Path) -> dict[str, int]:
    """Returns the sizes of the files in `COUNTED`. Raises Unavailable before it writes any."""
    wheels = downloads.wheels("live")
    with TemporaryDirectory() as name, tarfile.open(downloads.pyodide()) as pyodide:
        scratch = Path(name)
        for file in ORIGINALS:
            member = pyodide.extractfile(f"package/{file}")
            assert member is not None
            (scratch / file).write_bytes(member.read())
        _pack(scratch / "sources.zip", _sources(wheels.values()), zipfile.ZIP_STORED)
        shutil.copy(TOOLS / "precompile.py", scratch)
        (scratch / "precompile.mjs").write_text(PRECOMPILE, "utf-8")
        (scratch / "compiled").mkdir()
        downloads.run("Compiling for Pyodide", "node", "precompile.mjs", folder=scratch)

        (folder / "samples").mkdir(parents=True, exist_ok=True)
        for file in ORIGINALS:
            shutil.copy(scratch / file, folder)
        library = _members(scratch / "compiled/python_stdlib.zip")
        _pack(folder / "python_stdlib.zip", library, zipfile.ZIP_DEFLATED)
        _join(folder / "packages.bin", _members(scratch / "compiled/packages.zip"))
    for module in MODULES:
        # Some hosts do not know that .mjs is JavaScript, and a browser then refuses it.
        shutil.copy(folder / module, (folder / module).with_suffix(".js"))
    # Pyodide's own list names packages that are not here.
    lock = json.loads((folder / "pyodide-lock.json").read_bytes()) | {"packages": {}}
    (folder / "pyodide-lock.json").write_text(json.dumps(lock), "utf-8")
    _write_samples(folder / "samples")
    return {file: (folder / file).stat().st_size for file in COUNTED}


def write_licences(folder: Path, wheels: dict[str, Path]) -> None:
    for name, wheel in wheels.items():
        with zipfile.ZipFile(wheel) as archive:
            paths = filter(
                re.compile(r"(?i)dist-info/.*(licen|copying)").search, archive.namelist()
            )
            texts = [f"==== {path}\n\n".encode() + archive.read(path) for path in paths]
        (folder / f"{name}.txt").write_bytes(b"\n\n".join(texts))


def _sources(wheels: Iterable[Path]) -> Iterator[tuple[str, bytes]]:
    ours = sorted(PACKAGE.rglob("*.py"))
    files = [(path.relative_to(PACKAGE.parent).as_posix(), path.read_bytes()) for path in ours]
    for name, content in (*files, *(member for wheel in wheels for member in _members(wheel))):
        if name.endswith((".py", ".so")) and not NOT_IN_THE_WORKER.search(name):
            yield name, content


def _members(archive: Path) -> list[tuple[str, bytes]]:
    with zipfile.ZipFile(archive) as opened:
        return [(name, opened.read(name)) for name in opened.namelist()]


def _pack(target: Path, files: Iterable[tuple[str, bytes]], compression: int) -> None:
    with zipfile.ZipFile(target, "w") as archive:
        for name, content in files:
            # An entry made this way has a fixed date, so equal sources give equal archives.
            archive.writestr(zipfile.ZipInfo(name), content, compression)


def _join(target: Path, files: list[tuple[str, bytes]]) -> None:
    """For worker.js. A browser unpacks this many times faster than Pyodide does a zip file."""
    index = json.dumps([[name, len(content)] for name, content in files]).encode()
    joined = b"".join([index, b"\n", *(content for _, content in files)])
    target.write_bytes(gzip.compress(joined, 6, mtime=0))


def _write_samples(folder: Path) -> None:
    for stored in SAMPLE_DATA.glob("*.npz"):
        shutil.copy(stored, folder)
    for name in PHOTOGRAPHS:
        grey = np.rint(255 * picture(name, 0)).astype(np.uint8)
        np.savez_compressed(folder / f"{name}.npz", grey=grey)
