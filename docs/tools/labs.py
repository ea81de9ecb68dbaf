"""Writes the students' notebooks and the solutions, both from `docs/labs/sources`.

python -m docs.tools.labs
"""

import re
from collections.abc import Iterator
from pathlib import Path

import jupytext

LABS = Path(__file__).parents[1] / "labs"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}


def for_students(source: str) -> str:
    body = r"^( +)# BEGIN SOLUTION\n.*?# END SOLUTION$"
    source = re.sub(body, r"\1raise NotImplementedError", source, flags=re.M | re.S)
    source = re.sub(r"^(\w+) = .*  # SOLUTION$", r"\1 = ...", source, flags=re.M)
    return re.sub(r"^> \*\*Answer\.\*\*.*(\n> .*)*", "> *Your answer here.*", source, flags=re.M)


def for_teachers(source: str) -> str:
    return re.sub(r"^ +# (BEGIN|END) SOLUTION\n|  # SOLUTION$", "", source, flags=re.M)


def notebooks() -> Iterator[tuple[Path, str]]:
    """Each file's path and its text."""
    for source in sorted(LABS.glob("sources/*.md")):
        for folder, version in (("notebooks", for_students), ("solutions", for_teachers)):
            notebook = jupytext.reads(version(source.read_text("utf-8")), "myst")
            notebook.metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
            for number, cell in enumerate(notebook.cells):
                cell.id = f"cell-{number}"
            yield LABS / folder / f"{source.stem}.ipynb", jupytext.writes(notebook, "ipynb") + "\n"


if __name__ == "__main__":
    for path, text in notebooks():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
