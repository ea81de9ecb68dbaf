"""Builds the site: the manual, the pages that compute in a browser, and the labs.

python -m docs.tools.site [FOLDER] [--strict]

Any warning from the manual is an error. A part whose downloads cannot be had is left out and named.
"""

import argparse
import html
import shutil
import sys
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TypeVar

from docs.tools import downloads, jupyter, runtime
from gimspg.core.locations import SAMPLE_DATA

T = TypeVar("T")
DOCS = Path(__file__).parents[1]
NO_LABS = """<!doctype html><html lang="en"><meta charset="utf-8"><title>gimspg labs</title>
<p>This copy of the site was built without JupyterLite. You can still
<a href="{manual}">read and download the labs</a>.</p>"""


def build(folder: Path) -> list[str]:
    """Returns a sentence for each part that had to be left out."""
    build_manual(folder)
    return build_live(folder)


def build_manual(folder: Path) -> None:
    try:
        from sphinx.cmd.build import build_main
    except ImportError:
        raise SystemExit('The site needs the docs extra: pip install -e ".[docs]"') from None
    with TemporaryDirectory() as scratch:
        if build_main(["-q", "-W", "-d", scratch, str(DOCS), str(folder)]):
            raise SystemExit("The manual could not be built.")


def build_live(folder: Path) -> list[str]:
    """All but the manual. Returns a sentence for each part that had to be left out."""
    from docs.tools import live

    missing, python = [], folder / "live/python"

    def attempt(loss: str, make: Callable[[], T]) -> T | None:
        try:
            return make()
        except downloads.Unavailable as cause:
            missing.append(f"{loss} {cause}")
            return None

    def write_labs(wheel: Path) -> bool:
        jupyter.write(folder / "jupyter", python, wheel)
        runtime.write_licences(licences, downloads.wheels("labs"))
        jupyter.write_licences(licences)
        return True

    for made in ("live", "jupyter"):
        shutil.rmtree(folder / made, ignore_errors=True)
    licences = Path(shutil.copytree(DOCS / "tools/licences", folder / "live/licences"))
    shutil.copy(DOCS.parent / "LICENSE", licences / "gimspg.txt")
    shutil.copy(SAMPLE_DATA / "MNI152_NOTICE.txt", licences / "mni152.txt")
    if sizes := attempt("The live pages will only play recordings.", lambda: runtime.write(python)):
        runtime.write_licences(licences, downloads.wheels("live"))
    has_labs = False
    with TemporaryDirectory() as scratch:
        if wheel := attempt("There are no labs.", lambda: jupyter.build_wheel(Path(scratch))):
            jupyter.write_take_home(folder / "gimspg-labs.zip", wheel)
        if wheel and sizes:
            has_labs = bool(
                attempt("The labs will not run on the site.", lambda: write_labs(wheel))
            )
        elif wheel:
            missing.append("Without Python, the labs will not run on the site either.")
    if not has_labs:
        (stand_in := folder / "jupyter/notebooks/index.html").parent.mkdir(
            parents=True, exist_ok=True
        )
        stand_in.write_text(NO_LABS.format(manual="../../labs/index.html"), "utf-8")
    _list_licences(licences)
    live.write(folder / "live", sizes, has_labs)
    return missing


def _list_licences(folder: Path) -> None:
    names = sorted(html.escape(path.name) for path in folder.glob("*.txt"))
    items = "".join(f'<li><a href="{name}">{name}</a></li>' for name in names)
    page = f'<!doctype html><html lang="en"><title>Licences</title><ul>{items}</ul>'
    (folder / "index.html").write_text(page, "utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description="Build the site.")
    parser.add_argument("folder", nargs="?", type=Path, default=Path("build/site"))
    parser.add_argument("--strict", action="store_true", help="fail if any part is left out")
    options = parser.parse_args()
    if missing := build(options.folder):
        print("\n".join(missing), file=sys.stderr)
    if missing and options.strict:
        raise SystemExit(1)
    print(f"To see it: python -m http.server --directory {options.folder}")


if __name__ == "__main__":
    main()
