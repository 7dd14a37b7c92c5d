"""`gvrp instances`: list, download or generate instances."""

import argparse
import sys
from dataclasses import replace
from pathlib import Path

from gvrp_core.cli.options import Commands, add_output, add_settings, given
from gvrp_core.cli.terminal import emit, refuse_unwritable, say
from gvrp_core.errors import InputError, printable
from gvrp_core.folders import downloads_folder
from gvrp_core.formats.ab import format_ab
from gvrp_core.formats.benchmarks import benchmarks, recognise
from gvrp_core.formats.catalogue import catalogue, folder_problem
from gvrp_core.formats.download import download
from gvrp_core.generator import LIKE_AB1, Recipe, generate, write_examples
from gvrp_core.model.settings import settings_of
from gvrp_core.model.vehicle import Vehicle
from gvrp_core.wording import counted


def add_command(commands: Commands) -> None:
    parser = commands.add_parser("instances", help="list, download or generate instances")
    parser.set_defaults(run=run_list)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    actions.add_parser("list", help="show the instances on this computer (the default)")
    actions.add_parser("download", help="fetch the published AB and EMH files").set_defaults(
        run=run_download
    )

    maker = actions.add_parser("generate", help="make up an instance in AB format")
    add_settings(maker, settings_of(Recipe))
    maker.add_argument(
        "--town", default=Recipe.town, help="the depot's US town (default: %(default)s)"
    )
    add_settings(maker.add_argument_group("the vehicle (default: as in AB1)"), settings_of(Vehicle))
    add_output(maker)
    maker.add_argument(
        "--examples", type=Path, metavar="FOLDER", help="write all the bundled examples instead"
    )
    maker.set_defaults(run=run_generate)


def run_list(options: argparse.Namespace) -> int:
    if problem := folder_problem():
        raise InputError(problem)
    entries = catalogue()
    width = max((len(entry.name) for entry in entries), default=0)
    print(f"{'name':<{width}}  customers  stations  best known  source")
    found = set()
    for entry in entries:
        try:
            instance = entry.read()
        except InputError as error:
            say(f"Skipped {error}")
            continue
        known = recognise(instance)
        found.add(known)
        print(
            f"{printable(entry.name):<{width}}  {len(instance.customers):9}  "
            f"{len(instance.stations):8}  {f'{known.best_known:.2f}' if known else '-':>10}  "
            f"{entry.source}"
        )
    if not found.issuperset(benchmarks()):
        say("'gvrp instances download' adds the published AB and EMH files.")
    return 0


def run_download(options: argparse.Namespace) -> int:
    def show(done: int, total: int) -> None:
        if sys.stderr.isatty():
            print(f"{done} of {total}", end="\r", file=sys.stderr)

    fetched = counted(download(show), "file")
    print(f"Downloaded {fetched}. All {len(benchmarks())} are in {downloads_folder()}")
    return 0


def run_generate(options: argparse.Namespace) -> int:
    if options.examples:
        refuse_unwritable(options.examples / "example.dat")
        say(f"Wrote {counted(len(write_examples(options.examples)), 'example')}.")
        return 0
    vehicle = replace(LIKE_AB1, **given(options, settings_of(Vehicle)))
    recipe = Recipe(**given(options, settings_of(Recipe)), town=options.town, vehicle=vehicle)
    refuse_unwritable(options.output)
    name = f"generated-{recipe.customers}c-{recipe.stations}s-{recipe.seed}"
    emit(format_ab(generate(recipe, name)).encode(), options.output)
    return 0
