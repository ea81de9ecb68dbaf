"""One of the paper's tables at a time, with our figure beside each printed one."""

import streamlit as st

from gimspg.experiments.paper import tables
from gimspg.experiments.paper.asides import NEIGHBOURS
from gimspg.experiments.paper.names import DATA
from gimspg.experiments.paper.plan import PICTURE_RATIOS, RANK
from gimspg.experiments.paper.printed import NOTES
from gimspg.experiments.paper.records import RECORDS, Results
from gimspg.ui.paper import controls
from gimspg.ui.player import share

PICTURES = "pictures"


def show(results: Results) -> None:
    records, options = results.records, results.options
    with controls.row():
        kinds = {name: DATA[name] for name in options.factors} | {PICTURES: "Pictures"}
        kind = controls.choose("data", "Data", kinds)
        if kind == PICTURES:
            data, measures = (
                tuple(PICTURE_RATIOS),
                {"psnr": "PSNR", "seconds": "Time", "svds": "SVDs", "mu": "Last μ"},
            )
        else:
            data, measures = (kind,), {"rmse": "RMSE", "seconds": "Time", "svds": "SVDs"}
            records = records[records["sr"] == controls.ratio(options.ratios)]
        measure = controls.choose("measure", "Measure", measures)

    table = tables.side_by_side(records, data, measure)
    subject = "" if kind == PICTURES else f", on m × m matrices of rank {RANK}"
    st.markdown(f"**{tables.TITLES[measure]}{subject}:** ours :gray[(printed)]")
    greyed = table.replace(r"(\(.*\))", r":gray[\1]", regex=True)
    # Unbroken, a narrow screen scrolls the table instead of stacking each cell four lines high.
    st.table(
        greyed.reset_index().replace(" ", "\N{NO-BREAK SPACE}", regex=True),
        border="horizontal",
        hide_index=True,
    )
    st.caption(f"{tables.MARKS} {tables.STOPS} {tables.further_columns(options.methods)}")
    if kind == PICTURES:
        st.caption(NEIGHBOURS)
    with st.expander("Why the printed tables cannot all be matched"):
        st.markdown("\n".join(f"- {note}" for note in NOTES))
    share.download(
        "Every record, CSV", RECORDS, (results.folder / RECORDS).read_bytes, type="tertiary"
    )
