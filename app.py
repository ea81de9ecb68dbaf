"""Run with `streamlit run app.py`, or `gimspg app` from an installed package."""

import streamlit as st

from gimspg.ui import server

app = st.App(
    server.SHELL, routes=server.routes(), middleware=server.middleware(), lifespan=server.lifespan
)
