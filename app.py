"""Run with `streamlit run app.py`, or `gimspg app` from an installed package."""

import streamlit as st

from gimspg.ui.server import stopping

# Before the slow imports, so that they too can be interrupted.
stopping.at_once()

from gimspg.ui import application  # noqa: E402

app = st.App(
    application.SHELL,
    routes=application.routes(),
    middleware=application.middleware(),
    lifespan=application.lifespan,
)
