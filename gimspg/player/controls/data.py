"""The controls for the data, its holes and its noise."""

from dataclasses import replace

from gimspg.data.samples import PICTURES
from gimspg.data.scenario import OWN, Scenario
from gimspg.player.controls.control import Controls, log_slider, number, select, slider
from gimspg.player.links.link import Changes, Link
from gimspg.player.links.names import data_spec

HOLES = {
    "random": "Random",
    "text": "Text",
    "scratches": "Scratches",
    "blocks": "Blocks",
    "rows": "Whole rows",
    "one_block": "One block",
    "band": "Band",
}
VARIANCE_SPANS = {"var_a": (1e-6, 1.0), "var_b": (1e-2, 1e4)}


def main(link: Link, scenario: Scenario, has_upload: bool = False) -> Controls:
    """By parameter, in the order in which they are shown."""
    labels = {"gaussian": "Gaussian", "uniform": "Uniform"}
    labels |= {name: picture.label for name, picture in PICTURES.items()}
    labels |= {OWN: "Your data"} if has_upload else {}
    about = "A product of two random factors, Gaussian or Uniform(−0.1, 0.3), or a picture."
    controls = [
        select(link, "data", replace(data_spec("data"), help=about), labels, scenario.data),
        select(link, "holes", data_spec("holes"), HOLES),
    ]
    if scenario.is_random:
        size = replace(data_spec("m"), symbol="size", help="Rows and columns of the matrix.")
        ranks = (1, min(scenario.m, scenario.n, data_spec("rank").high))
        controls.append(slider(link, "m", size, 10, also=_square))
        controls.append(slider(link, "rank", data_spec("rank"), 1, ranks, scenario.rank))
    elif scenario.data == "mri":
        controls.append(slider(link, "slice", data_spec("slice")))
        controls.append(number(link, "seed", data_spec("seed")))
    controls += [slider(link, name, data_spec(name), 0.01) for name in ("sr", "c")]
    for name, span in VARIANCE_SPANS.items():
        controls.append(log_slider(name, data_spec(name), span, getattr(scenario, name), [0.0]))
    return {control.param: control for control in controls}


def folded(link: Link, scenario: Scenario) -> Controls:
    controls = [select(link, "noise", data_spec("noise"))]
    if scenario.noise == "mixture":
        controls.append(select(link, "outlier_signs", data_spec("outlier_signs")))
    if scenario.data != "mri":
        controls.append(number(link, "seed", data_spec("seed")))
    controls.append(replace(number(link, "tail_dof", data_spec("tail_dof")), hint="none"))
    if scenario.is_random:
        controls.append(number(link, "n", replace(data_spec("n"), symbol="columns")))
        controls.append(replace(number(link, "condition", data_spec("condition")), hint="as drawn"))
        controls.append(number(link, "offset", data_spec("offset")))
    return {control.param: control for control in controls}


def _square(side: int) -> Changes:
    return {"n": None if side == data_spec("n").default else side}
