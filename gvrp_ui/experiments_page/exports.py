"""Download buttons for a table."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from gvrp_core.folders import safe_file_name
from gvrp_core.formats.tables import format_csv, format_latex


def offer_table(name: str, table: Callable[[], pd.DataFrame]) -> None:
    """The table is only made when a button is pressed."""
    for label, suffix, write, encoding in (
        ("CSV", "csv", format_csv, "utf-8-sig"),  # Excel needs the byte order mark.
        ("LaTeX", "tex", format_latex, "utf-8"),
    ):
        st.download_button(
            label,
            lambda write=write, encoding=encoding: write(table()).encode(encoding),  # type: ignore[misc]
            f"{safe_file_name(name)}.{suffix}",
            key=f"export.{name}.{suffix}",
            on_click="ignore",
            icon=":material/download:",
        )
