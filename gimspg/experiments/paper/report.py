"""Everything that is made from a folder's records: verdicts, tables, figures and grids."""

from collections import defaultdict
from collections.abc import Iterator

from gimspg.experiments.paper import figures, pictures, tables
from gimspg.experiments.paper.asides import asides
from gimspg.experiments.paper.cells import table_cells
from gimspg.experiments.paper.names import DATA, LABELS
from gimspg.experiments.paper.plan import PICTURE_RATIOS
from gimspg.experiments.paper.printed import NOTES
from gimspg.experiments.paper.records import RECORDS, Results
from gimspg.experiments.paper.revisions import difference
from gimspg.experiments.paper.verdicts import verdicts
from gimspg.experiments.paper.writing import replace, writing_to

_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Figures 1 and 2</title>
<style>
body {{ font-family: sans-serif; max-width: 1300px; margin: 2em auto; }}
section {{ display: grid; grid-template-columns: repeat(auto-fill, minmax(360px, 1fr)); }}
</style>
<script>{plotly}</script>
<p>{setup}</p>
{figures}
</html>
"""


def write_report(results: Results) -> None:
    texts = {
        "verdicts.md": _verdicts(results),
        "tables.md": _tables(results),
        "figures.html": [_figures(results)],
    }
    cells = table_cells(results.records).to_csv(index=False, float_format="%.6g")
    with writing_to(results.folder):
        for name, paragraphs in texts.items():
            replace(results.folder / name, ("\n\n".join(paragraphs) + "\n").encode())
        replace(results.folder / "tables.csv", cells.encode())
        for picture in PICTURE_RATIOS:
            pictures.write_grid(results, picture)


def setup(results: Results) -> str:
    """What was run, in a sentence or two."""
    options, own = results.options, results.manifest["images"]
    noise = {"mixture": "The paper's noise mixture", "blend": "The MSPG authors' blended noise"}
    parameters = {
        "suggested": "λ, v and μ₀ suggested from the observed data",
        "printed": "λ = v = 20 and μ₀ = 1",
    }
    text = f"{noise[options.noise]}, with {parameters[options.parameters]}."
    if {"beta", "tables"} & set(options.only):
        text += f" Each random cell is {_trials(results)} (the paper takes 20)."
    if stand_ins := [DATA[name] for name in options.only if name in DATA and name not in own]:
        text += f" Stand-in pictures: {', '.join(stand_ins)}."
    return " ".join([text, *_provenance(results)])


def _trials(results: Results) -> str:
    """The count for each size, which differs if the time ran out."""
    random = results.records[results.records["size"] > 0]
    by_count = defaultdict(list)
    for size, count in random.groupby("size")["seed"].nunique().items():
        by_count[count].append(size)
    if len(by_count) < 2:
        count = next(iter(by_count), results.options.trials)
        return "one trial" if count == 1 else f"the mean of {count} trials"
    spans = (
        f"{count} at m = {sizes[0]}" + f" to {sizes[-1]}" * (len(sizes) > 1)
        for count, sizes in by_count.items()
    )
    return f"the mean of {', '.join(spans)}".replace(" at ", " trials at ", 1)


def _provenance(results: Results) -> Iterator[str]:
    by_source = defaultdict(list)
    for method, was in results.outdated().items():
        by_source[difference(method, results.options.parameters, was)].append(LABELS[method])
    for source, labels in by_source.items():
        yield f"The records of {', '.join(labels)} are from {source}."
    if count := len(results.superseded):
        yield f"{RECORDS} also keeps {count} from methods that have since changed, in no mean."
    named = {*results.records["environment"], *results.superseded["environment"]}
    # Formats 1 and 2 do not say in which of their environments a trial ran.
    if len(results.manifest["environments"]) > max(len(named), 1):
        yield "The times come from more than one machine or release, so they may not compare."
    elif results.records["environment"].nunique() > 1:
        yield "Times are compared only within one release and machine."


def _verdicts(results: Results) -> Iterator[str]:
    yield from ("# Verdicts", setup(results))
    for claim, status, reason, _ in verdicts(results.records):
        yield f"**{status}: {claim.statement}.** {reason}"
    for title, text in asides(results.records):
        yield from (f"## {title}", text)


def _tables(results: Results) -> Iterator[str]:
    key = f"{tables.MARKS} {tables.STOPS} {tables.further_columns(results.options.methods)}"
    yield from ("# Tables", setup(results), f"Printed figures are in brackets. {key}".strip())
    sections: list[tuple[str, tuple[str, ...], tuple[str, ...]]] = [
        (DATA[factors], (factors,), ("rmse", "seconds", "svds"))
        for factors in results.options.factors
    ]
    sections.append(("Pictures", tuple(PICTURE_RATIOS), ("psnr", "seconds", "svds", "mu")))
    for title, data, measures in sections:
        for measure in measures:
            if not (table := tables.side_by_side(results.records, data, measure)).empty:
                yield from (f"## {title}. {tables.TITLES[measure]}", tables.markdown(table))
    yield from ("## Why these cannot all match", "\n".join(f"- {note}" for note in NOTES))


def _figures(results: Results) -> str:
    from plotly.io import to_html
    from plotly.offline import get_plotlyjs

    parts = []
    for title, make in ((figures.FIGURE_1, figures.figure_1), (figures.FIGURE_2, figures.figure_2)):
        for factors in results.options.factors:
            panels = make(results.records, factors, {})
            for panel in panels:
                panel["layout"] |= {
                    "height": 360,
                    "margin": {"t": 50, "r": 20},
                    "legend": {"orientation": "h", "y": -0.25},
                }
            plots = [to_html(p, include_plotlyjs=False, full_html=False) for p in panels]
            if plots:
                parts.append(
                    f"<h2>{title}. {DATA[factors]}</h2><section>{''.join(plots)}</section>"
                )
    body = "\n".join(parts) or "<p>These records have no random matrices to draw.</p>"
    return _PAGE.format(plotly=get_plotlyjs(), setup=setup(results), figures=body)
