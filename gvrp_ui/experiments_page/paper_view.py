"""The paper's four experiments, and the controls that rerun them."""

from collections.abc import Mapping
from functools import partial

import pandas as pd
import streamlit as st

from gvrp_core.errors import InputError
from gvrp_core.formats.instance_sets import STAND_INS, instance_sets
from gvrp_core.model.conventions import CONVENTIONS
from gvrp_core.model.instance import Instance
from gvrp_core.studies.paper import EXPERIMENTS, Experiment, Rerun, unmeasured_tables
from gvrp_core.studies.study import SEEDS, Study
from gvrp_core.wording import counted
from gvrp_ui import library
from gvrp_ui.charts import show_savable_chart
from gvrp_ui.controls import Form
from gvrp_ui.experiments_page.exports import offer_table
from gvrp_ui.experiments_page.paper_charts import MEASURES, paper_chart, paper_table
from gvrp_ui.study_jobs import is_running, open_store, show_live, start_study
from gvrp_ui.text import Badge, caption, heading, notice, subheading, table

SOURCE = "V. A. Martínez Campos, Estado del Arte: Problema Green Vehicle Routing Problem, 2022"


def show_paper() -> None:
    with st.sidebar:
        rerun, study = _ask_for_rerun()
    if rerun.comparable:
        heading("The paper's experiments", SOURCE)
    else:
        where = "made-up examples" if rerun.on_examples else "AB"
        how = "true coordinates and completion" if rerun.corrected else "the paper's convention"
        badge = Badge("info", "Not comparable with the paper's numbers")
        heading("The paper's experiments", f"On {where}, with {how}", [badge])
    library.show_messages()
    show_live(study.id if study else "", partial(_show_results, rerun, study))


def _ask_for_rerun() -> tuple[Rerun, Study | None]:
    form, available = Form(), library.by_benchmark_name()
    seeds = form.ask("paper.seeds", SEEDS, Rerun().seeds)
    switch = partial(st.toggle, bind="query-params", persist_state="session")
    corrected = switch(
        "True coordinates and completion",
        key="corrected",
        help="Latitude and longitude the right way round, as in the literature, and every "
        "customer served.",
    )
    on_examples = switch(
        "Use the bundled examples",
        key="examples",
        help="Made-up instances shaped like AB1 and AB2. They need no download.",
    )
    rerun = Rerun(seeds, corrected, on_examples)
    names = [name for s in STAND_INS for name in instance_sets()[rerun.set_for(s)]]
    study = None
    if not all(name in available for name in names):
        notice("info", "To rerun these, get the 40 AB files, or use the bundled examples.")
        library.offer_download()
        library.offer_upload()
    elif not form.errors:
        try:
            study = _study(rerun, available)
            _offer_run(study)
        except InputError as error:
            form.errors.append(str(error))
    for message in form.errors:
        notice("error", message)
    if rerun.comparable:
        caption(
            f"{CONVENTIONS['paper'].details} Its method also leaves about nine customers an "
            "instance unserved, so these distances do not compare with the literature's."
        )
    return rerun, study


@st.cache_resource(show_spinner=False, max_entries=8)
def _study(rerun: Rerun, _instances: Mapping[str, Instance]) -> Study:
    return rerun.study(_instances.__getitem__)


def _offer_run(study: Study) -> None:
    done = len(open_store().filled_slots(study.id))
    unfinished = 0 < done < study.size and not is_running(study.id)
    st.button(
        "Go on with the rerun" if unfinished else "Rerun all experiments",
        type="primary",
        width="stretch",
        icon=":material/play_arrow:",
        disabled=is_running(study.id),
        on_click=start_study,
        args=(study, done == study.size),
    )
    stored = f"{done:,} of " if unfinished else ""
    caption(f"{stored}{counted(study.size, 'run')}, convention {study.convention}.")


def _show_results(rerun: Rerun, study: Study | None) -> None:
    if study is None:
        tables = unmeasured_tables() if rerun.comparable else None
    else:
        results = open_store().results(study.id)
        tables = rerun.tables(study, results)
        for error, count in results["error"].value_counts().head(3).items():
            notice("error", f"{counted(count, 'run')} failed: {error}")
    if tables is None or (not rerun.comparable and tables["distance"].isna().all()):
        _show_questions(rerun, study)
        return
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        measure = st.segmented_control(
            "What to chart",
            MEASURES,
            default="distance",
            required=True,
            format_func=lambda name: MEASURES[name].label,
            key="paper.measure",
            label_visibility="collapsed",
            persist_state="session",
        )
        st.space("stretch")
        offer_table("paper-tables", lambda: tables)
    for pair in (EXPERIMENTS[:2], EXPERIMENTS[2:]):
        for column, experiment in zip(st.columns(2, gap="medium"), pair, strict=True):
            with column, st.container(gap="xsmall"):
                _show_experiment(rerun, experiment, tables, measure)


def _show_questions(rerun: Rerun, study: Study | None) -> None:
    if study is None or not is_running(study.id):
        first = "Press “Rerun all experiments”" if study else "Get the AB files on the left"
        notice("info", f"Nothing is measured this way yet. {first} to answer these questions.")
    for experiment in EXPERIMENTS:
        subheading(_question(rerun, experiment), experiment.fixed)


def _show_experiment(
    rerun: Rerun, experiment: Experiment, tables: pd.DataFrame, measure: str
) -> None:
    rows = tables[tables["table"].isin(experiment.tables)]
    source = experiment.source if rerun.comparable else ""
    details = [source, rows["set"].iloc[0] if experiment.varies else "", experiment.fixed]
    subheading(_question(rerun, experiment), " · ".join(filter(None, details)))
    show_savable_chart(paper_chart(experiment, rows, measure), experiment.source)
    table(paper_table(experiment, rows, measure))
    measured = rows["distance"].notna().any()
    if rerun.comparable and (experiment.tables == (1,) or (measured and measure == "distance")):
        caption(experiment.why_we_differ)


def _question(rerun: Rerun, experiment: Experiment) -> str:
    question = experiment.question
    for published in STAND_INS:
        question = question.replace(published, rerun.set_for(published))
    return question
