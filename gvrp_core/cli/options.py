"""Options that are built from settings, and those that several commands share."""

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from gvrp_core.errors import InputError
from gvrp_core.model.conventions import CONVENTIONS
from gvrp_core.model.instance import CHANGES, INCLUDE_LEFT_OUT, VEHICLES
from gvrp_core.model.settings import Setting, settings_of
from gvrp_core.model.vehicle import Vehicle

FIGURES = settings_of(Vehicle) | {"vehicles": VEHICLES}


class Parser(argparse.ArgumentParser):
    def __init__(self, **keywords: Any) -> None:
        # An abbreviation that works today would break when a similar option is added.
        super().__init__(allow_abbrev=False, **keywords)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see '{self.prog} --help').")


if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[Parser]
else:
    Commands = Any


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_settings(group: argparse._ActionsContainer, settings: Mapping[str, Setting]) -> None:
    """An option for each setting. One that is not given stays None."""
    for name, setting in settings.items():
        text = setting.help.replace("%", "%%")
        if setting.kind is bool:
            group.add_argument(flag(name), action=argparse.BooleanOptionalAction, help=text)
        elif setting.choices:
            group.add_argument(flag(name), choices=setting.choices, type=str.lower, help=text)
        else:
            unit = setting.unit.upper() or ("N" if setting.kind is int else "X")
            group.add_argument(flag(name), type=setting.kind, metavar=unit, help=text)


def given(options: argparse.Namespace, settings: Mapping[str, Setting]) -> dict[str, Any]:
    """The settings that were given, checked so that an error names the flag."""
    return {
        name: setting.checked(flag(name), getattr(options, name))
        for name, setting in settings.items()
        if getattr(options, name) is not None
    }


def add_instance(parser: Parser) -> None:
    parser.add_argument("instance", metavar="INSTANCE", help="a path, or a name such as AB101")
    group = parser.add_argument_group("changes to the instance")
    purposes = "; ".join(f"{c.name}: {c.purpose}" for c in CONVENTIONS.values())
    group.add_argument("--convention", choices=CONVENTIONS, type=str.lower, help=purposes)
    add_settings(group, FIGURES)
    group.add_argument(
        "--close-station",
        action="append",
        dest="closed_stations",
        metavar="ID",
        help="Plan without this station. Can be repeated.",
    )
    add_settings(group, {"include_left_out": INCLUDE_LEFT_OUT})


def instance_changes(options: argparse.Namespace) -> dict[str, Any]:
    changes = {name: getattr(options, name) for name in CHANGES}
    return changes | given(options, FIGURES)


def add_output(parser: Parser) -> None:
    parser.add_argument("--output", type=Path, metavar="F", help="write here, not to stdout")
