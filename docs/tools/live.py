"""Writes live/index.html: Explore, Compare and Learn, with what they show until Python starts."""

import hashlib
import html
import json
import shutil
from pathlib import Path
from typing import Any

from docs.tools.mathml import typeset
from gimspg import web
from gimspg.core.locations import APP_ROOT
from gimspg.lessons import course
from gimspg.lessons.chapter import PREFIX, Chapter, Choice, Slider
from gimspg.player.frames import feed
from gimspg.player.links.link import changed
from gimspg.player.recording import record
from gimspg.player.scripts import ASSETS, PLOTLY, Scripts
from gimspg.web import explore, learn
from gimspg.web.limits import within_reach
from gimspg.web.races import RACES
from gimspg.web.worker import as_json

SCRIPTS = Scripts(ASSETS, Path(web.__file__).with_name("assets"))
STYLES = ("page/panels.css", "page/exhibit.css", "player/player.css", "site/site.css")
NOTEBOOKS = APP_ROOT / "docs/labs/notebooks"
PICTURED = 2
"""A recorded run keeps the pictures of every so many frames, which are most of its size."""


def write(folder: Path, python: dict[str, int] | None, has_labs: bool) -> None:
    """`python` has the sizes of the runtime's files, if there is one."""
    (folder / "recorded").mkdir(parents=True, exist_ok=True)
    # The player looks for plotly.js one folder up.
    shutil.copyfile(SCRIPTS.path(PLOTLY), folder.parent / PLOTLY)
    shutil.copyfile(SCRIPTS.path("site/worker.js"), folder / "worker.js")
    recorded = {"explore": _recorded(is_race=False), "compare": _recorded(is_race=True)}
    recorded |= {f"learn-{key}": learn.view({"chapter": key}) for key in course.CHAPTERS}
    for name, content in recorded.items():
        script = f"gimspgRecorded[{json.dumps(name)}] = JSON.parse({json.dumps(as_json(content))});"
        (folder / f"recorded/{name}.js").write_text(script, "utf-8")
    versioned = [folder / "worker.js", *folder.glob("python/packages.bin")]
    versioned += sorted(folder.glob("recorded/*"))
    contents = {
        "build": hashlib.sha256(b"".join(map(Path.read_bytes, versioned))).hexdigest()[:12],
        "python": python,
        "parts": {name: list(part) for name, part in course.PARTS.items()},
        "chapters": {key: _described(each, has_labs) for key, each in course.CHAPTERS.items()},
        "numbered": course.NUMBERED,
    }
    page = SCRIPTS.text("site/index.html").format(
        style="".join(map(SCRIPTS.text, STYLES)),
        poster=_poster(recorded["explore"]["replay"]["updates"][0]),
        chart=SCRIPTS.bundled("figures/chart.js"),
        site=SCRIPTS.bundled("site/site.js"),
        # No text in the data may close the script element.
        contents=as_json(contents).replace("<", "\\u003c"),
    )
    (folder / "index.html").write_text(page, "utf-8")


def _recorded(is_race: bool) -> dict[str, Any]:
    """The page of a bare address, and its runs."""
    view = explore.view({}, is_race)
    scenario, solvers = RACES[view["race"]]
    updates = json.loads(feed([record(scenario, solver) for solver in solvers]))
    for update in updates:
        # An offer would need Python.
        for offering in (update["closing"], *update["closing"]["badges"]):
            offering.pop("offer", None)
        pictured = [frame for frame in update["frames"] if "estimate" in frame]
        for place, frame in enumerate(pictured):
            if place % PICTURED:
                del frame["estimate"], frame["error"]
    return {"view": view, "replay": {"lanes": view["lanes"], "updates": updates}}


def _poster(run: dict[str, Any]) -> str:
    scene = run["opening"]["scene"]
    pictures = {"Truth": scene["truth"], "Observed": scene["observed"]}
    return "".join(
        f'<figure class="gp-picture"><figcaption><b>{name}</b></figcaption><div class="gp-frame">'
        f'<img class="gp-coarse" alt="{name}" src="{html.escape(address)}"></div></figure>'
        for name, address in (pictures | {"Estimate": run["closing"]["estimate"]}).items()
    )


def _described(chapter: Chapter, has_labs: bool) -> dict[str, Any]:
    shown = [c for c in chapter.controls if isinstance(c, Choice) or not c.is_hidden]
    prediction, lab = dict(vars(chapter.prediction)), None
    if experiment := chapter.prediction.experiment:
        params = changed({}, experiment.params)
        needs_app = bool(within_reach(params)[1])
        prediction["experiment"] = vars(experiment) | {"params": params, "needs_app": needs_app}
    if chapter.lab:
        (notebook,) = NOTEBOOKS.glob(f"{chapter.lab}-*.ipynb")
        editable = f"../jupyter/notebooks/index.html?path={notebook.name}"
        address = editable if has_labs else f"../labs/notebooks/{notebook.stem}.html"
        lab = {"number": chapter.lab, "address": address}
    words = {name: getattr(chapter, name) for name in ("name", "title", "text", "terms")}
    return words | {
        "formula": typeset(chapter.formula, as_block=True),
        "controls": [_control(each) for each in shown],
        "prediction": prediction,
        "lab": lab,
    }


def _control(control: Slider | Choice) -> dict[str, Any]:
    described = vars(control) | {"param": PREFIX + control.name}
    if isinstance(control, Slider):
        return described | {"kind": "slider"}
    return described | {"kind": "select", "help": "", "options": list(control.options.items())}
