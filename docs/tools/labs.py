"""Writes the students' notebooks and the solutions, both from `docs/labs/sources`.

python -m docs.tools.labs

Each answer and each check gets a cell of its own, with the metadata that nbgrader marks by.
"""

import re
from collections.abc import Iterator
from itertools import count
from pathlib import Path
from typing import Any

import jupytext
from nbformat import NotebookNode, from_dict, v4, writes

LABS = Path(__file__).parents[1] / "labs"
KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
CHECK = re.compile(r'^check_exercise\("(\d\.\d)".*\Z', re.M)
ANSWER = re.compile(r"^(> \*\*Answer\.\*\*.*(?:\n> .*)*)", re.M)
ONE_LINE = re.compile(r"^(\w+) = (.*)  # SOLUTION$", re.M)
BODY = re.compile(r"^( +)# BEGIN SOLUTION\n.*?# END SOLUTION$", re.M | re.S)


def for_students(source: str) -> str:
    source = ONE_LINE.sub(r"\1 = ...", BODY.sub(r"\1raise NotImplementedError", source))
    return ANSWER.sub("> *Your answer here.*", source)


def for_teachers(source: str) -> str:
    """nbgrader knows only the marks that stand on lines of their own."""
    return ONE_LINE.sub(r"\1 = ...\n# BEGIN SOLUTION\n\1 = \2\n# END SOLUTION", source)


def _marked(name: str, *, solution: bool, grade: bool) -> dict[str, Any]:
    marks = {"schema_version": 3, "grade_id": name, "solution": solution, "grade": grade}
    marks |= {"locked": not solution, "task": False} | ({"points": 1} if grade else {})
    return {"nbgrader": marks, "deletable": False} | ({} if solution else {"editable": False})


def _cells(source: Path) -> Iterator[tuple[str, str, dict[str, Any]]]:
    """Each cell's type, text and metadata."""
    questions = count(1)
    for cell in jupytext.reads(source.read_text("utf-8"), "myst").cells:
        if cell.cell_type == "markdown":
            for text in filter(None, map(str.strip, ANSWER.split(cell.source))):
                marks = {}
                if ANSWER.match(text):
                    name = f"question-{source.stem[0]}-{next(questions)}"
                    marks = _marked(name, solution=True, grade=True)
                yield "markdown", text, marks
        elif check := CHECK.search(cell.source):
            name, answer = check[1].replace(".", "-"), cell.source[: check.start()].rstrip()
            yield "code", answer, _marked(f"answer-{name}", solution=True, grade=False)
            yield "code", check[0], _marked(f"exercise-{name}", solution=False, grade=True)
        else:
            yield "code", cell.source, {}


def notebooks() -> Iterator[tuple[Path, str]]:
    """Each file's path and its text."""
    new_cell = {"markdown": v4.new_markdown_cell, "code": v4.new_code_cell}
    metadata = {"kernelspec": KERNEL, "language_info": {"name": "python"}}
    for source in sorted(LABS.glob("sources/*.md")):
        for folder, version in (("notebooks", for_students), ("solutions", for_teachers)):
            notebook: NotebookNode = v4.new_notebook(metadata=from_dict(metadata))
            notebook.cells = [
                new_cell[kind](version(text), id=f"cell-{number}", metadata=from_dict(marks))
                for number, (kind, text, marks) in enumerate(_cells(source))
            ]
            yield LABS / folder / f"{source.stem}.ipynb", writes(notebook) + "\n"


if __name__ == "__main__":
    for path, text in notebooks():
        path.parent.mkdir(exist_ok=True)
        path.write_text(text, "utf-8")
