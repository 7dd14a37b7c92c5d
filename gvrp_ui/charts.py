"""What all plotly charts share."""

import plotly.graph_objects as go
import streamlit as st

from gvrp_core.solvers.registry import ALGORITHMS
from gvrp_ui.palette import current_palette


def algorithm_colour(name: str) -> str:
    series = current_palette().series
    return series[list(ALGORITHMS).index(name) % len(series)]


def show_chart(figure: go.Figure, key: str) -> None:
    ink = current_palette().ink
    lettering = {"tickfont": {"size": 14, "color": ink}, "title_font": {"size": 14, "color": ink}}
    figure.update_layout(font_size=14, margin={"l": 8, "r": 8, "t": 30, "b": 8})
    figure.update_xaxes(**lettering).update_yaxes(**lettering)
    st.plotly_chart(figure, key=f"chart.{key}", config={"displayModeBar": False})
