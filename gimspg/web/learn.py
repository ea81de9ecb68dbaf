"""A chapter's exhibit for a link, as data for the page to draw."""

from typing import Any

from gimspg.lessons.chapter import PREFIX, Slider
from gimspg.lessons.course import CHAPTERS, opened_by
from gimspg.lessons.exhibit import Panel, Pictures
from gimspg.player.bitmaps import data_url
from gimspg.player.links.link import Link, Params, changed
from gimspg.web.limits import rejections


def view(params: Params, values: dict[str, Any] | None = None) -> dict[str, Any]:
    """The exhibit once the controls have been given these values, by their names."""
    key = opened_by(params)
    chapter, changes = CHAPTERS[key], {}
    for control in chapter.controls:
        if values and control.name in values:
            given = values[control.name]
            value = control.nearest(given) if isinstance(control, Slider) else given
            changes[PREFIX + control.name] = None if value == control.default else value
    link = Link(changed(params, changes))
    values = {each.name: link.read(PREFIX + each.name, each.setting) for each in chapter.controls}
    exhibit = chapter.exhibit(**values)
    return vars(exhibit) | {
        "params": link.params,
        "chapter": key,
        "values": values,
        "rows": [[_described(panel) for panel in row] for row in exhibit.rows],
        "faults": rejections(link),
    }


def _described(panel: Panel) -> dict[str, Any]:
    described = vars(panel) | {"kind": type(panel).__name__}
    if isinstance(panel, Pictures):
        described["bitmaps"] = [
            [caption, data_url(bitmap)] for caption, bitmap in panel.bitmaps.items()
        ]
    return described
