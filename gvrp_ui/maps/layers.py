"""A checked plan as deck.gl layers, from the bottom up."""

import math
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import pydeck as pdk
from pydeck.types import String

from gvrp_core.model.node import Node
from gvrp_core.model.schedule import Schedule
from gvrp_core.model.verdict import Verdict
from gvrp_ui.maps.icons import Symbol, atlas
from gvrp_ui.maps.tooltips import place_of, place_tooltips, route_tooltip
from gvrp_ui.maps.view import View, latitude_between
from gvrp_ui.palette import Palette, rgb

PIXELS = String("pixels")
# Off the middle, so that the arrows of a leg driven both ways do not cover each other.
ARROW_POSITION = 0.58
SHORTEST_LEG_WITH_ARROW = 34
MOST_NUMBERED_ROUTES = 25
# Symbols shrink once there are more places than this.
ROOMY_PLACES = 150

Row = dict[str, Any]


class PlanLayers:
    def __init__(self, verdict: Verdict, view: View, palette: Palette) -> None:
        self._verdict, self._view, self._palette = verdict, view, palette
        self._tooltips = place_tooltips(verdict)
        self._scale = max(0.45, min(1.0, (ROOMY_PLACES / len(verdict.instance.nodes)) ** 0.25))
        self._routes = [
            (route, rgb(palette.route_colour(index)), route_tooltip(index + 1, route))
            for index, route in enumerate(verdict.routes)
        ]

    def all(self) -> list[pdk.Layer]:
        verdict, instance = self._verdict, self._verdict.instance
        visited = {visit.node.key for route in verdict.routes for visit in route.visits}
        used = [station for station in instance.stations if station.key in visited]
        unused = [station for station in instance.stations if station.key not in visited]
        return [
            self._symbols(Symbol.STATION, unused, 17 * self._scale),
            self._paths(),
            self._arrows(),
            self._symbols(Symbol.USED_STATION, used, 24 * self._scale),
            self._customers(),
            self._symbols(Symbol.UNSERVED, [one.customer for one in verdict.unserved], 16),
            self._numbers(),
            self._symbols(Symbol.DEPOT, [instance.depot], 26),
        ]

    def _place(self, node: Node) -> Row:
        return {"position": place_of(node), **self._tooltips[place_of(node)]}

    def _icon_layer(self, symbol: Symbol, rows: list[Row], size: float, **more: Any) -> pdk.Layer:
        picture, places = atlas(self._palette)
        return pdk.Layer(
            "IconLayer",
            [{**row, "icon": symbol.name} for row in rows],
            id=symbol.name.lower(),
            icon_atlas=String(picture),
            icon_mapping=places,
            get_icon="icon",
            get_position="position",
            get_size=size,
            **more,
        )

    def _symbols(self, symbol: Symbol, nodes: Iterable[Node], size: float) -> pdk.Layer:
        return self._icon_layer(symbol, [self._place(node) for node in nodes], size, pickable=True)

    def _paths(self) -> pdk.Layer:
        rows = [
            {"path": [place_of(visit.node) for visit in route.visits], "colour": colour, **tooltip}
            for route, colour, tooltip in self._routes
        ]
        return pdk.Layer(
            "PathLayer",
            rows,
            id="routes",
            get_path="path",
            get_color="colour",
            get_width=2.8 * self._scale**2,
            width_units=PIXELS,
            joint_rounded=True,
            pickable=True,
            auto_highlight=True,
            highlight_color=[*rgb(self._palette.ink), 255],
        )

    def _arrows(self) -> pdk.Layer:
        rows = [
            {**arrow, "colour": colour}
            for route, colour, _ in self._routes
            for arrow in self._arrows_along(route)
        ]
        size = 15 * self._scale
        return self._icon_layer(Symbol.ARROW, rows, size, get_angle="angle", get_color="colour")

    def _arrows_along(self, route: Schedule) -> Iterator[Row]:
        """On every leg with room for one, and always on the longest."""
        longest = max(visit.leg for visit in route.visits)
        for start, end in pairwise(route.visits):
            (x0, y0), (x1, y1) = self._view.pixels(start.node), self._view.pixels(end.node)
            if math.hypot(x1 - x0, y1 - y0) >= SHORTEST_LEG_WITH_ARROW or end.leg == longest > 0:
                a, b = start.node, end.node
                east = a.longitude + ARROW_POSITION * (b.longitude - a.longitude)
                north = latitude_between(a.latitude, b.latitude, ARROW_POSITION)
                angle = math.degrees(math.atan2(y1 - y0, x1 - x0))
                yield {"position": [round(east, 6), round(north, 6)], "angle": round(angle, 1)}

    def _customers(self) -> pdk.Layer:
        rows = [
            {**self._place(customer), "colour": colour}
            for route, colour, _ in self._routes
            for customer in route.customers
        ]
        return pdk.Layer(
            "ScatterplotLayer",
            rows,
            id="customers",
            get_position="position",
            get_fill_color="colour",
            get_radius=5.2 * self._scale,
            radius_units=PIXELS,
            stroked=True,
            get_line_color=rgb(self._palette.paper),
            get_line_width=1.2 * self._scale,
            line_width_units=PIXELS,
            pickable=True,
        )

    def _numbers(self) -> pdk.Layer:
        """Each route's number, just beyond its farthest stop."""
        depot_x, depot_y = self._view.pixels(self._verdict.instance.depot)
        rows = []
        numbered = self._routes if len(self._routes) <= MOST_NUMBERED_ROUTES else []
        for number, (route, colour, tooltip) in enumerate(numbered, 1):
            stops = route.customers or [visit.node for visit in route.visits]
            tip = max(
                stops, key=lambda node: math.dist(self._view.pixels(node), (depot_x, depot_y))
            )
            x, y = self._view.pixels(tip)
            angle = math.atan2(y - depot_y, x - depot_x)
            offset = [round(17 * math.cos(angle)), round(-17 * math.sin(angle))]
            row = {"position": place_of(tip), "offset": offset, "number": str(number)}
            rows.append({**row, "colour": colour, **tooltip})
        return pdk.Layer(
            "TextLayer",
            rows,
            id="numbers",
            get_position="position",
            get_pixel_offset="offset",
            get_text="number",
            get_size=12,
            get_color=rgb(self._palette.ink),
            font_family=String("sans-serif"),
            font_weight=700,
            font_settings={"fontSize": 24},
            background=True,
            background_padding=[4, 2],
            background_border_radius=4,
            get_background_color=rgb(self._palette.paper),
            get_border_color="colour",
            get_border_width=2,
            pickable=True,
        )
