"""What every page starts with. Each page calls it, so that a link to any of them works."""

from pathlib import Path

import streamlit as st

ASSETS = Path(__file__).parent / "assets"
SIDEBAR_WIDTH = 320
PAGES = {
    "Solve": ("app.py", ":material/route:"),
    "Experiments": ("pages/Experiments.py", ":material/science:"),
}


def open_page(title: str) -> None:
    logo = str(ASSETS / "logo.svg")
    st.set_page_config(
        f"{title} · Green Vehicle Routing", logo, layout="wide", initial_sidebar_state=SIDEBAR_WIDTH
    )
    st.logo(logo, size="large")
    st.html(ASSETS / "style.css")
    with st.container(horizontal=True, gap="xsmall", key="menu"):
        for label, (script, icon) in PAGES.items():
            st.page_link(script, label=label, icon=icon)
