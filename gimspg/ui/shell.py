"""The script that Streamlit runs for every page: the URL, the style, the top bar, the page."""

import streamlit as st

from gimspg.player.links import examples
from gimspg.ui.compare import lanes
from gimspg.ui.controls import enlarging, navigation, presentation, symbols, url
from gimspg.ui.server import blas_limit, early_style, loading, presenter, scripts, uploads
from gimspg.ui.server.script_queue import SCRIPTS
from gimspg.ui.server.visitor import visitor


def show() -> None:
    blas_limit.for_this_thread()
    # Streamlit's own menu would drop the URL's settings on a change of page.
    page = st.navigation([navigation.page(name) for name in navigation.TITLES], position="hidden")
    presenter.acknowledge(visitor().is_presenter)
    url.sync({"Explore": examples.OPENING, "Compare": lanes.OPENING}.get(page.title, {}))
    st.set_page_config(f"{page.title} · gimspg", layout="wide", initial_sidebar_state=320)
    visitor().visit(page.title)
    # Again here, for a page that was reached by an address which is not its own.
    sheets = [*early_style.SHEETS, *["page/presentation.css"] * presentation.is_on()]
    st.html(f"<style>{''.join(map(scripts.text, sheets))}</style>")
    with st.container(key="unseen"):
        st.html(
            f"<script>{scripts.text('page/history_guard.js')}</script>",
            unsafe_allow_javascript=True,
        )
        enlarging.mount()

    with st.container(key="top_bar", horizontal=True, vertical_alignment="center", gap="xsmall"):
        _tabs(page.title)
        # On a narrow screen the style sheet shows this menu in the tabs' place. Each page has a
        # key of its own, so that the menu is closed on arrival.
        pages = st.popover(
            f"**{page.title}**", type="tertiary", key=f"pages_from_{page.title}", on_change=url.keep
        )
        if pages.open:
            with pages:
                _tabs(page.title)
        st.space("stretch")
        symbols.menu()
        presentation.menu()
        # A page with a run to share puts its menu here.
        st.session_state.share_slot = st.container(width="content")

    loading.page(page.url_path or navigation.HOME)
    try:
        page.run()
    except uploads.NoRoomError as error:
        st.error(str(error))

    for name, allowed in url.rejected().items():
        st.toast(f"`{name}` must be {allowed}, so its default is used.", icon=":material/link_off:")


def _tabs(current_title: str) -> None:
    for name, title in navigation.TITLES.items():
        is_here = title == current_title
        changes = lanes.usual_field() if name == "compare" and not is_here else None
        navigation.tab(name, f"**{title}**" if is_here else title, changes)


with SCRIPTS.turn(visitor().is_presenter):
    show()
