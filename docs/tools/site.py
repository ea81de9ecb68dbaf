"""Builds the manual as a folder of pages that need no server. Any warning is an error.

python -m docs.tools.site [FOLDER]
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

DOCS = Path(__file__).parents[1]


def build(folder: Path) -> int:
    try:
        from sphinx.cmd.build import build_main
    except ImportError:
        raise SystemExit('The site needs the docs extra: pip install -e ".[docs]"') from None
    with TemporaryDirectory() as scratch:
        return int(build_main(["-q", "-W", "-d", scratch, str(DOCS), str(folder)]))


if __name__ == "__main__":
    site = Path(sys.argv[1] if len(sys.argv) > 1 else "build/site")
    sys.exit(
        build(site) or print(f"Open {site / 'index.html'}, or copy its folder to a course page.")
    )
