"""A visitor's own table, picture or clip, to repair or to use as the truth."""

import streamlit as st

from gimspg.repair.files import FileError
from gimspg.ui.server import scripts
from gimspg.ui.your_data import choosing, damaging, notices, opening, repairing
from gimspg.ui.your_data.asking import ask

REPAIR, DAMAGE = "Repair mine", "Damage mine"

st.html(f"<style>{scripts.text('your_data/your_data.css')}</style>")
upload = choosing.current()
if upload.file is None:
    st.subheader("Bring your own data", anchor=False)
    st.markdown(
        f"**{REPAIR}:** it has holes or outliers already, and you want it back whole.  \n"
        f"**{DAMAGE}:** it is complete, and you want to watch the methods recover it."
    )
    choosing.uploader(upload)
    st.caption(
        f"{choosing.FORMATS} In a table, a hole is an empty cell, NA or the like.  \n"
        "The file stays in the server's memory, for this tab alone. It is never saved."
    )
    choosing.samples()
else:
    with st.sidebar:
        choosing.uploader(upload)
    way = ask(
        st.segmented_control,
        "What to do",
        "way",
        REPAIR,
        options=[REPAIR, DAMAGE],
        required=True,
        label_visibility="collapsed",
    )
    try:
        found, options = opening.glance(upload, as_truth=way == DAMAGE)
        (repairing if way == REPAIR else damaging).show(upload, found, options)
    except FileError as error:
        notices.problem(error)
