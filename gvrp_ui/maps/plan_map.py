"""The map of a plan, with its legend."""

import json

import pydeck as pdk
import streamlit as st
from pydeck.bindings.json_tools import default_serialize

from gvrp_core.model.verdict import Verdict
from gvrp_ui.maps.basemap import base_style
from gvrp_ui.maps.icons import Symbol, picture
from gvrp_ui.maps.layers import PlanLayers
from gvrp_ui.maps.tooltips import TOOLTIP
from gvrp_ui.maps.view import FULL_SIZE, Size, fitted_view
from gvrp_ui.palette import Palette, current_palette


class _CompactDeck(pdk.Deck):  # type: ignore[misc]
    def to_json(self) -> str:
        """pydeck indents its JSON, which rules out Python's fast encoder."""
        return json.dumps(self, default=default_serialize, separators=(",", ":"))


def plan_deck(verdict: Verdict, palette: Palette, size: Size) -> pdk.Deck:
    view = fitted_view(verdict.instance.original.nodes, size)
    colours = {"backgroundColor": palette.ink, "color": palette.paper, "borderRadius": "6px"}
    return _CompactDeck(
        PlanLayers(verdict, view, palette).all(),
        initial_view_state=pdk.ViewState(view.longitude, view.latitude, view.zoom),
        map_style=base_style(view.box, palette),
        tooltip={**TOOLTIP, "style": TOOLTIP["style"] | colours},
    )


def show_map(verdict: Verdict, key: str = "map", size: Size = FULL_SIZE) -> None:
    palette = current_palette()
    st.pydeck_chart(
        plan_deck(verdict, palette, size),
        height=size.height,
        key=key,  # With the same key and view, pan and zoom survive a new plan.
        alt="Map of the routes. The tables below hold the same plan.",
    )
    entries = "".join(
        f'<span><img src="{picture(symbol, palette)}" width="18" alt="">{symbol}</span>'
        for symbol in Symbol
    )
    hint = '<span class="gvrp-quiet">Point at a stop for its time and fuel</span>'
    st.html(f'<div class="gvrp-legend">{entries}{hint * (size == FULL_SIZE)}</div>')
