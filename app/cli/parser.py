"""The command's parser. Importing every subcommand takes seconds, so index.json says where each one is."""

import argparse
import json
from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from quakelens.version import __version__

INDEX = Path(__file__).with_name("index.json")
"""Each command's summary and module. `python -m scripts.generate` writes it."""
MODULES = tuple(
    f"app.cli.{name}" for name in ("serve", "catalogs", "hits", "simulate", "merging", "forecast")
)
"""Each has `add_commands`. The other commands are the analyses of a subject's package."""

if TYPE_CHECKING:
    Commands: TypeAlias = argparse._SubParsersAction[argparse.ArgumentParser]
else:
    Commands = argparse._SubParsersAction


def add_command(commands: Commands, name: str, summary: str) -> argparse.ArgumentParser:
    return commands.add_parser(name, help=summary.replace("%", "%%"), description=summary, allow_abbrev=False)


def parser_for(first_word: str) -> argparse.ArgumentParser:
    """A parser that knows no more than a command line with this first word needs."""
    index = json.loads(INDEX.read_text(encoding="utf-8"))
    if first_word in index:
        return parser_of([index[first_word]["module"]])[0]
    if first_word and not first_word.startswith("-"):
        return build_parser()
    parser, commands = parser_of([])
    for name, entry in index.items():
        add_command(commands, name, entry["summary"])
    return parser


def build_parser() -> argparse.ArgumentParser:
    """The parser of every command."""
    return parser_of(command_modules())[0]


def command_modules() -> list[str]:
    from analytics.registry import subjects

    return [*MODULES, *(subject.__name__ for subject in subjects())]


def parser_of(modules: Iterable[str]) -> tuple[argparse.ArgumentParser, Commands]:
    parser = argparse.ArgumentParser(
        "quakelens", description="Statistics of earthquake catalogs.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"quakelens {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in map(import_module, modules):
        if module.__name__ in MODULES:
            module.add_commands(commands)
        else:
            import_module("app.cli.analyses").add_analyses(commands, module.ANALYSES)
    return parser, commands
