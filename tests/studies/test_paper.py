import io

import pandas as pd
from pytest import approx

from gvrp_core.studies.paper import published_tables


def tables(gvrp, *options):
    code, printed, _ = gvrp("experiment", "paper", "--format", "csv", *options)
    assert code == 0
    return pd.read_csv(io.StringIO(printed))


def test_the_tables_reproduce(published, gvrp):
    theirs = pd.read_csv(published / "reference" / "paper_tables.csv")
    assert published_tables().equals(theirs)
    ours = tables(gvrp, "--seeds", 10)
    assert list(ours.columns[: len(theirs.columns)]) == list(theirs.columns)
    percent = 100 * (ours["distance"] / theirs["distance"] - 1)
    greedy, swap, two_opt = (ours["algorithm"] == a for a in ("greedy", "sa-swap", "sa-2opt"))
    for measure in ("distance", "served", "vehicles"):
        assert list(ours[measure][greedy]) == approx(list(theirs[measure][greedy]), abs=0.01)
    assert percent[swap & (ours["table"] > 1)].between(-1.5, 1.5).all()
    assert percent[two_opt & (ours["table"] > 1)].between(-3.5, 0.5).all()
    assert list(ours["difference_percent"]) == approx(list(percent), abs=1e-3)


def test_corrected_runs_serve_everyone_and_stand_apart(published, reference, gvrp):
    ours = tables(gvrp, "--seeds", 1, "--corrected")
    served = [int(row["served"]) for row in reference("best_known") if row["set"] == "AB2"]
    assert ours["served"].iloc[-1] == approx(sum(served) / len(served))
    assert ours.filter(like="published").empty


def test_the_examples_are_never_set_beside_the_paper(gvrp):
    assert "Or add --examples" in gvrp("experiment", "paper")[2]
    ours = tables(gvrp, "--seeds", 1, "--examples")
    assert set(ours["set"]) == {"piedmont", "ozark"}
    assert ours.filter(like="published").empty
