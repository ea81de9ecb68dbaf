"""Fetches Pyodide with npm and wheels with pip, each pinned by its version and its hash."""

import hashlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

PYODIDE = "314.0.8"
PYODIDE_SHA256 = "9a52704e0ae5b07aaacb8e4fed9f1658e8024694a078695ea45ac79dee4cefcb"
WHEEL_TAGS = ["--python-version", "3.14", "--platform", "pyemscripten_2026_0_wasm32"]
"""Those of this Pyodide."""
_PIN = re.compile(r"^(\S+)==\S+ --hash=sha256:(\w+)$", re.MULTILINE)


class Unavailable(Exception):
    """Something that the build needs could not be had. The message says what."""


def cache() -> Path:
    """Files in it are trusted by their hashes alone."""
    usual = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache", "gimspg-site")
    folder = Path(os.environ.get("GIMSPG_SITE_CACHE") or usual)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def run(purpose: str, program: str, *arguments: str | Path, folder: Path | None = None) -> None:
    if not (found := shutil.which(program)):
        raise Unavailable(f"{purpose} needs {program}, which is not on the PATH.")
    done = subprocess.run([found, *arguments], cwd=folder, capture_output=True)
    if done.returncode:
        said = (done.stderr or done.stdout).decode(errors="replace").strip().splitlines()
        raise Unavailable("\n  ".join([f"{purpose} failed:", *said[-12:]]))


def pyodide() -> Path:
    """The npm package's archive."""
    command = ["npm", "pack", f"pyodide@{PYODIDE}", "--pack-destination"]
    return _fetched({"pyodide": PYODIDE_SHA256}, "Fetching Pyodide", command)["pyodide"]


def wheels(group: str) -> dict[str, Path]:
    """Those of wheels-GROUP.txt, by name."""
    pins = Path(__file__).with_name(f"wheels-{group}.txt")
    command = [sys.executable, "-m", "pip", "download", "--no-deps", "--only-binary", ":all:"]
    command += [*WHEEL_TAGS, "--require-hashes", "-r", str(pins), "--dest"]
    hashes = dict(_PIN.findall(pins.read_text("utf-8")))
    return _fetched(hashes, f"Fetching the wheels of {pins.name}", command)


def sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def _fetched(hashes: dict[str, str], purpose: str, command: list[str]) -> dict[str, Path]:
    """The command is run only if the cache lacks something, and is given a folder to fill."""
    if not set(hashes.values()) <= (held := _held()).keys():
        with TemporaryDirectory(dir=cache()) as scratch:
            run(purpose, *command, scratch)
            for path in Path(scratch).iterdir():
                path.replace(cache() / path.name)
        held = _held()
    if wrong := [name for name, digest in hashes.items() if digest not in held]:
        raise Unavailable(f"{purpose} failed: {', '.join(wrong)} did not have the pinned hash.")
    return {name: held[digest] for name, digest in hashes.items()}


def _held() -> dict[str, Path]:
    return {sha256(path): path for path in cache().iterdir() if path.is_file()}
