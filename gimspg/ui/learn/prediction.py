"""A chapter's question, and its answer once the student has committed to one."""

import streamlit as st

from gimspg.lessons.chapter import Prediction
from gimspg.ui.controls import navigation, url
from gimspg.ui.learn import contents

CARRIED = ("chapter", "present")
"""The only parameters that follow a link to an experiment, so that it always opens the same."""


def show(key: str, prediction: Prediction) -> None:
    # Guesses stay out of the link, which would otherwise give the answers away when it is shared.
    guesses = st.session_state.setdefault("learn_guesses", {})
    st.markdown(f"**Predict.** {prediction.question}")
    if key in guesses:
        _answer(key, prediction, guesses[key])
        return

    def commit(guess: int) -> None:
        guesses[key] = guess
        contents.open_chapter(key, prediction.shown_by)

    with st.container(horizontal=True, gap="xsmall"):
        for number, option in enumerate(prediction.options):
            st.button(option, key=f"guess:{key}:{number}", on_click=commit, args=(number,))


def _answer(key: str, prediction: Prediction, guess: int) -> None:
    def ask_again() -> None:
        del st.session_state.learn_guesses[key]
        contents.open_chapter(key)

    said, right = (prediction.options[number] for number in (guess, prediction.correct))
    verdict = f":green[**✓ {right}.**]" if said == right else f"**{right}**, not “{said}”."
    st.markdown(f"{verdict} {prediction.answer}")
    if experiment := prediction.experiment:
        st.markdown(f":small[{experiment.finding}]")
    with st.container(horizontal=True, vertical_alignment="center"):
        if experiment:
            fresh = {name: None for name in url.params() if name not in CARRIED}
            label = f":primary[**Try it on {navigation.TITLES[experiment.page]}**]"
            navigation.link(experiment.page, label, fresh | dict(experiment.params))
        st.button("Ask again", type="tertiary", on_click=ask_again)
