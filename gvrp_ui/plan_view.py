"""A checked plan as figures, tables and downloads."""

from functools import partial

import streamlit as st

from gvrp_core.folders import safe_file_name
from gvrp_core.formats.benchmarks import comparable_best, gap_in_words
from gvrp_core.formats.plans import PLAN_FORMATS
from gvrp_core.model.reasons import Cause
from gvrp_core.model.solution import Solution
from gvrp_core.model.verdict import Verdict
from gvrp_core.wording import counted, duration
from gvrp_ui.maps.icons import swatch
from gvrp_ui.palette import current_palette
from gvrp_ui.text import caption, figures, notice

ROWS_WITHOUT_SCROLLING = 15


def show_figures(verdict: Verdict) -> None:
    best = comparable_best(verdict)
    longest = max((route.minutes for route in verdict.routes), default=0.0)
    refuelled_at = {v.node.key for route in verdict.routes for v in route.visits if v.refuels}
    stations = verdict.instance.stations
    rows = (
        ("Customers served", served_of_all(verdict), _who_is_missing(verdict)),
        (
            "Distance",
            f"{verdict.distance:,.2f} miles",
            gap_in_words(verdict.distance, best) if best else "in straight lines",
        ),
        ("Vehicles", f"{verdict.vehicles:,}", f"range {verdict.instance.vehicle.range:g} miles"),
        (
            "Refuelling stops",
            f"{verdict.refuelling_stops:,}",
            f"at {sum(s.key in refuelled_at for s in stations):,} of {len(stations):,} stations",
        ),
        ("Time on the road", duration(verdict.minutes), f"longest route {duration(longest)}"),
    )
    figures(rows)


def summary_of(verdict: Verdict) -> str:
    vehicles = counted(verdict.vehicles, "vehicle")
    return f"{served_of_all(verdict)} served, {verdict.distance:,.2f} miles, {vehicles}"


def served_of_all(verdict: Verdict) -> str:
    return f"{verdict.served:,} of {len(verdict.instance.customers):,}"


def _who_is_missing(verdict: Verdict) -> str:
    causes = {one.cause for one in verdict.unserved}
    if not causes:
        return "everyone"
    if len(causes) == 1:
        return f"{len(verdict.unserved):,} {causes.pop()}"
    return f"{len(verdict.unserved):,} unserved, see below"


def show_routes(verdict: Verdict) -> None:
    if not verdict.routes:
        notice("info", "This plan has no routes. The next tab says why nobody is served.")
        return
    palette = current_palette()
    table = [
        {
            "Colour": swatch(palette.route_colour(index)),
            "Route": index + 1,
            "Customers": len(route.customers),
            "Miles": route.distance,
            "Refuels": route.refuelling_stops,
            "Time": duration(route.minutes).rjust(len("10 h 00 min")),  # Sorts as a number.
            "Lowest fuel": max(0.0, route.lowest_fuel) if not route.faults else route.lowest_fuel,
            "Stops": " → ".join(visit.node.label for visit in route.visits),
        }
        for index, route in enumerate(verdict.routes)
    ]
    st.dataframe(
        table,
        hide_index=True,
        height="content" if len(table) <= ROWS_WITHOUT_SCROLLING else "auto",
        column_config={
            "Colour": st.column_config.ImageColumn("", width=36),
            "Miles": st.column_config.NumberColumn(format="%.1f"),
            "Lowest fuel": st.column_config.NumberColumn(
                format="%.1f miles", help="The least range left in the tank anywhere on the route."
            ),
        },
    )


def show_unserved(verdict: Verdict) -> None:
    if not verdict.unserved:
        notice("good", "Every customer is served.")
        return
    table = [
        {
            "Customer": one.customer.label,
            "Reason": one.cause.capitalize(),
            "Details": one.detail[0].upper() + one.detail[1:] + ".",
        }
        for one in verdict.unserved
    ]
    st.dataframe(table, hide_index=True)
    causes = {one.cause for one in verdict.unserved}
    if Cause.GIVEN_UP in causes:
        caption("Switch on “Serve everyone possible” to add those that the method gave up on.")
    if Cause.LEFT_OUT in causes:
        caption(
            "“Put left-out customers back”, under Vehicle, plans for those that the file lists."
        )


def show_downloads(solution: Solution) -> None:
    stem = f"{safe_file_name(solution.instance.name)}-{solution.algorithm}"
    with st.container(horizontal=True):
        for plan_format in PLAN_FORMATS.values():
            st.download_button(
                f"{plan_format.label} ({plan_format.suffix})",
                partial(plan_format.write, solution),
                stem + plan_format.suffix,
                plan_format.mime,
                on_click="ignore",
                icon=":material/download:",
            )
    caption(
        "The JSON also records the convention and the vehicle, so that it can be checked later."
    )
