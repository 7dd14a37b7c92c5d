"""The commands, and parsing a command line into one of them."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gvrp_core.cli import app, check, experiment, instances, scenario, solve
from gvrp_core.cli.options import Parser


def parse(arguments: Sequence[str] | None) -> argparse.Namespace:
    parser = Parser(prog="gvrp", description="Route a fleet with short range and few stations.")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (app, instances, solve, check, scenario, experiment):
        module.add_command(commands)
    options, unknown = parser.parse_known_args(arguments)
    # INSTANCE is optional, so argparse takes it for PLAN if an option stands between the two.
    one_name_left = len(unknown) == 1 and not unknown[0].startswith("-")
    if options.run is check.run and options.instance is None and one_name_left:
        options.instance, options.plan = str(options.plan), Path(unknown.pop())
    if options.run is app.run:
        options.for_streamlit = unknown
    elif unknown:
        parser.error(f"unrecognized arguments: {' '.join(unknown)}")
    return options
