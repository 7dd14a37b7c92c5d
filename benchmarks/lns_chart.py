"""The chart of docs/performance.md: a dot for each instance, and a bar at their mean."""

import statistics
from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.timing import Finding

PANELS = {
    "Against the best-known distance": {
        "ab-1": "AB, 1 s",
        "ab-10": "AB, 10 s",
        "large": "Large EMH, 60 s",
        "shapes": "Six shapes, 5 to 20 s",
    },
    "Against PyVRP, which has 4 times the core-seconds": {
        "pyvrp-ab": "AB, range lifted",
        "pyvrp-large": "Large EMH, range lifted",
        "pyvrp-shapes": "Three shapes, range lifted",
    },
    "Against OR-Tools, which has 50 times": {"or-tools": "AB"},
}


def draw(findings: Mapping[str, Finding], path: Path) -> None:
    figure = Figure(figsize=(8, 6), layout="constrained")
    panels = figure.subplots(len(PANELS), height_ratios=[len(rows) for rows in PANELS.values()])
    for axes, (title, rows) in zip(panels, PANELS.items(), strict=True):
        for row, part in enumerate(rows):
            gaps = list(findings[part].gaps.values())
            spread = row + np.linspace(-0.28, 0.28, len(gaps))  # Many gaps are exactly 0.
            axes.scatter(gaps, spread, s=14, color="#0072b2", alpha=0.7, linewidths=0)
            axes.vlines(statistics.mean(gaps), row - 0.4, row + 0.4, color="#d55e00", linewidth=2)
        axes.axvline(0, color="#6f7c79", linewidth=0.8, zorder=0)
        axes.set_yticks(range(len(rows)), rows.values())
        axes.set_ylim(len(rows) - 0.5, -0.5)
        axes.set_title(title, loc="left", fontsize=11)
        axes.spines[["top", "right"]].set_visible(False)
    panels[-1].set_xlabel("Difference in distance, % (left of 0: lns is shorter; bar: the mean)")
    figure.savefig(path, dpi=120)
