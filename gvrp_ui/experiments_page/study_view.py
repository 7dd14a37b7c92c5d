"""A stored study: choosing one, and its results."""

import time
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import pandas as pd
import streamlit as st

from gvrp_core.errors import InputError
from gvrp_core.solvers.version import solver_version
from gvrp_core.studies.ranking import Ranking, conclusion, rank, with_gaps
from gvrp_core.studies.store import Listing
from gvrp_core.studies.study import Study, algorithm_label
from gvrp_core.wording import counted, run_time
from gvrp_ui import library
from gvrp_ui.charts import show_savable_chart
from gvrp_ui.experiments_page.exports import offer_table
from gvrp_ui.experiments_page.run_view import show_runs
from gvrp_ui.experiments_page.study_charts import MOST_SETTINGS, StudyCharts
from gvrp_ui.study_jobs import delete_study, is_running, open_store, show_live, start_study
from gvrp_ui.text import Badge, caption, heading, notice, subheading, table

TABS = ["Ranking", "Spread", "Heat map", "Quality and time", "Gap by instance", "Runs and plans"]
MOST_ROWS = 200


def show_studies(draft: Study | None) -> None:
    try:
        listings = {listing.id: listing for listing in open_store().listings()}
        if not listings:
            _show_draft(draft)
            return
        if st.session_state.get("study.open") not in listings:
            st.session_state["study.open"] = next(iter(listings))
        listing = listings[st.session_state["study.open"]]
        study = _stored_study(listing.id)
    except InputError as error:
        heading("Your own experiments")
        notice("error", str(error))
        return
    heading(study.title, sizes_in_words(study), _badges(study, listing))
    library.show_messages()
    _show_toolbar(study, listing, listings)
    show_live(listing.id, partial(show_results, study, TABS, "study.tab", listing.id))


@st.cache_resource(show_spinner=False, max_entries=8)
def _stored_study(study_id: str) -> Study:
    return open_store().study(study_id)


def _show_draft(draft: Study | None) -> None:
    heading("Your own experiments", sizes_in_words(draft) if draft else "")
    library.show_messages()
    notice(
        "info",
        "Choose instances, algorithms and lists of values on the left, and press Start. The study "
        "runs in the background and is stored run by run, so you can leave and come back.",
    )
    if draft:
        subheading("What it will compare")
        variants = draft.variants[:MOST_SETTINGS]
        runs = [len(draft.instances) * (len(draft.seeds) if v.seeded else 1) for v in variants]
        table({"Setting": draft.labels[:MOST_SETTINGS], "Runs": [f"{n:,}" for n in runs]})


def sizes_in_words(study: Study) -> str:
    counts = (study.instances, "instance"), (study.variants, "setting"), (study.seeds, "seed")
    sizes = ", ".join(counted(len(things), noun) for things, noun in counts)
    return f"{sizes} · {study.convention} convention"


def _badges(study: Study, listing: Listing) -> list[Badge]:
    badges = []
    if listing.done < listing.size and not is_running(listing.id):
        badges.append(Badge("warning", f"Stopped at {listing.done:,} of {listing.size:,} runs"))
    if study.solver != solver_version():
        badges.append(Badge("info", "From another version of the solver"))
    return badges


def _show_toolbar(study: Study, listing: Listing, listings: dict[str, Listing]) -> None:
    def described(study_id: str) -> str:
        one = listings[study_id]
        when = time.strftime("%d %b %Y, %H:%M", time.localtime(one.started))
        return f"{one.title} · {counted(one.size, 'run')} · {when} · {one.id}"

    with st.container(horizontal=True, gap="xsmall", wrap=False):
        st.selectbox(
            "Past studies",
            listings,
            format_func=described,
            key="study.open",
            label_visibility="collapsed",
            persist_state="session",
        )
        unfinished = listing.done < listing.size and study.solver == solver_version()
        if not is_running(listing.id):
            st.button(
                "Resume" if unfinished else "Run again",
                icon=":material/play_arrow:" if unfinished else ":material/refresh:",
                on_click=_run_again,
                args=(study, not unfinished),
            )
        with st.popover("Delete", icon=":material/delete:", key=f"study.delete.{listing.id}"):
            st.button("Delete it and its runs for good", on_click=delete_study, args=(listing.id,))


def _run_again(study: Study, afresh: bool) -> None:
    current = replace(study, solver=solver_version())
    start_study(current, afresh)
    st.session_state["study.open"] = current.id


def show_results(study: Study, titles: Sequence[str], key: str, study_id: str) -> None:
    """`titles` are some of `TABS`, and end with the runs."""
    runs = with_gaps(study, open_store().results(study_id))
    for error, count in runs["error"].value_counts().head(3).items():
        notice("error", f"{counted(count, 'run')} failed: {error}")
    *chart_tabs, runs_tab = st.tabs(titles, key=key, on_change="rerun")
    if runs_tab.open:
        with runs_tab:
            show_runs(study, study_id, runs)
        return
    ranking = rank(study, runs)
    views = (_show_ranking, _show_spread, _show_heat_map, _show_quality, _show_gaps)
    tab, title = next(pair for pair in zip(chart_tabs, titles, strict=False) if pair[0].open)
    view = views[TABS.index(title)]
    with tab, st.container(gap="xsmall"):
        if ranking.table.empty:
            notice("info", "The charts appear once every setting has finished an instance.")
            return
        charts = StudyCharts(study, runs, ranking.table)
        if charts.uneven:
            notice("warning", "These serve different numbers of customers. More is better first.")
        view(study, runs, ranking, charts)
        if len(ranking.table) > MOST_SETTINGS:
            caption(f"Charts of settings show the best {MOST_SETTINGS}. The exports hold all.")


def _show_ranking(study: Study, runs: pd.DataFrame, ranking: Ranking, charts: StudyCharts) -> None:
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        subheading(conclusion(ranking.table))
        offer_table("ranking", lambda: ranking.table)
    show_savable_chart(charts.ranking(), "ranking")
    rows = ranking.table.head(MOST_ROWS)
    table(
        {
            "Setting": list(rows["setting"]),
            "Served": [f"{value:,.2f}" for value in rows["served"]],
            "Miles": [f"{value:,.2f}" for value in rows["distance"]],
            "Above the shortest": [
                f"{mean:.2f}{'' if pd.isna(half) else f' ± {half:.2f}'} %"
                for mean, half in zip(rows["excess_percent"], rows["interval_95"], strict=True)
            ],
            "Vehicles": [f"{value:,.2f}" for value in rows["vehicles"]],
            "Time": [run_time(value) for value in rows["seconds"]],
            "Against the first": [
                "" if pd.isna(p) else f"{verdict} ({'p < 0.001' if p < 0.001 else f'p = {p:.3f}'})"
                for verdict, p in zip(rows["verdict"], rows["p"], strict=True)
            ],
        }
    )
    caption(ranking.method)


def _show_spread(study: Study, runs: pd.DataFrame, ranking: Ranking, charts: StudyCharts) -> None:
    instance = st.selectbox(
        "Instance",
        [None, *runs.dropna(subset="distance")["instance"].unique()],
        format_func=lambda name: name or "The mean of all instances",
        placeholder="The mean of all instances",
        label_visibility="collapsed",
        width=320,
    )
    show_savable_chart(charts.spread(instance), "spread")


def _show_heat_map(study: Study, runs: pd.DataFrame, ranking: Ranking, charts: StudyCharts) -> None:
    ranked = dict.fromkeys(
        study.variants[variant].algorithm for variant in sorted(ranking.table.index)
    )
    algorithms = [name for name in ranked if len(study.varied(name)) > 1]
    if not algorithms:
        notice("info", "A heat map needs several values for each of two parameters.")
        return
    first, second, third = st.columns(3)
    algorithm = first.selectbox("Algorithm", algorithms, format_func=algorithm_label)
    across = second.selectbox("Across", study.varied(algorithm))
    down = third.selectbox("Up", [name for name in study.varied(algorithm) if name != across])
    show_savable_chart(charts.heat_map(algorithm, across, down), "heat map")
    caption("Each cell is the mean over instances, seeds and any other parameter.")


def _show_quality(study: Study, runs: pd.DataFrame, ranking: Ranking, charts: StudyCharts) -> None:
    show_savable_chart(charts.quality_against_time(), "quality and time")
    caption("Lower is shorter, and further left is quicker. The bars are 95 % intervals.")


def _show_gaps(study: Study, runs: pd.DataFrame, ranking: Ranking, charts: StudyCharts) -> None:
    known = runs["gap"].notna()
    show_savable_chart(charts.gaps("gap" if known.any() else "excess"), "gaps")
    if not known.all():
        caption(
            "A best-known distance exists for published instances, under the benchmark convention, "
            "with everyone served. "
            + ("Other runs are left out." if known.any() else "So this uses the study's own best.")
        )
