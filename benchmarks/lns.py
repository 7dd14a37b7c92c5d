"""Everything that docs/performance.md says of lns: python -m benchmarks.lns [PART ...]

Needs the published instances and shapes, and the `peers` extra, and takes about 50 minutes. With
no part named it measures all, and writes the table and the chart into the docs.
"""

import re
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from benchmarks import peers, quality, scale, shapes
from benchmarks.lns_chart import draw
from benchmarks.timing import Finding

DOCS = Path(__file__).parents[1] / "docs"
PARTS: dict[str, Callable[[], Finding]] = {
    "ab-1": partial(quality.measure, "AB", 1),
    "ab-10": partial(quality.measure, "AB", 10, seeds=3),
    "small": partial(quality.measure, "EMH-small", 1),
    "large": partial(quality.measure, "EMH-large", 60),
    # Before the shapes, since a new process starts with its parent's peak of memory.
    "1000": partial(scale.first_plan, 1_000, 2_000),
    "5000": partial(scale.first_plan, 5_000, 5_000),
    "shapes": shapes.in_their_seconds,
    "default": shapes.by_default,
    "savings": shapes.against_savings,
    "stations": shapes.more_stations,
    "tenth": partial(shapes.ten_times, 0.1),
    "repeatable": shapes.repeatable,
    "or-tools": partial(peers.play, peers.OR_TOOLS, "AB"),
    "pyvrp-ab": partial(peers.play, peers.PYVRP, "AB"),
    "pyvrp-large": partial(peers.play, peers.PYVRP, "EMH-large"),
    "pyvrp-shapes": shapes.against_pyvrp,
    "compiling": scale.compiling,
}


def write_docs(findings: dict[str, Finding]) -> None:
    rows = "".join(f"| {one.work} | {one.result} |\n" for one in findings.values())
    page = DOCS / "performance.md"
    first_table = re.compile(r"(?m)^\| Work \| Result \|\n(\|.*\n)+")
    table = f"| Work | Result |\n|---|---|\n{rows}"
    page.write_text(first_table.sub(lambda _: table, page.read_text("utf-8"), count=1), "utf-8")
    draw(findings, DOCS / "pictures" / "lns.png")


def main(chosen: list[str]) -> None:
    findings = {}
    for part in chosen or PARTS:
        findings[part] = finding = PARTS[part]()
        print(f"{finding.work}: {finding.result}")
        print("  ", {name: round(gap, 3) for name, gap in finding.gaps.items() if gap}, flush=True)
    if not chosen:
        write_docs(findings)


if __name__ == "__main__":
    main(sys.argv[1:])
