"""The `diflexo` command. Each command imports its work when called, so that `--help` answers at once."""

import atexit
import gc
import io
import os
import pkgutil
import signal
import sys
from importlib import import_module
from typing import Annotated, Any, NoReturn

import typer
from typer.core import TyperCommand, TyperGroup

from diflexo.cli.terminal import plain_text
from diflexo.errors import InputError, SolveError
from diflexo.files.names import printable

# The groups of the help, and of the manual's list of commands. A new command joins one here.
PANELS = {
    "Plan a power system": ("run", "value"),
    "Test the plan": ("sweep", "stress", "adequacy", "alternatives", "pathway"),
    "See whether a plant would pay": ("arbitrage", "merchant", "saturation", "plants"),
    "Study stored results": ("report", "compare", "plot", "accounts", "export"),
    "Prepare the inputs": ("init", "check", "data"),
    "Check against the papers": ("reproduce",),
}


def _without_python_types(parameters: list[Any]) -> list[Any]:
    """Typer's help would show <bool> beside a flag, and <str> beside an argument."""
    for parameter in parameters:
        if parameter.param_type_name == "argument" or parameter.is_flag:
            parameter.display_type_rich = lambda ctx: None
    return parameters


class _Group(TyperGroup):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_python_types(super().get_params(ctx))

    def list_commands(self, ctx: Any) -> list[str]:
        order = {name: place for place, name in enumerate(_panel_of)}
        return sorted(super().list_commands(ctx), key=lambda name: order.get(name, len(order)))


class _Command(TyperCommand):
    def get_params(self, ctx: Any) -> list[Any]:
        return _without_python_types(super().get_params(ctx))

    def invoke(self, ctx: Any) -> Any:
        with plain_text():
            return super().invoke(ctx)


app = typer.Typer(cls=_Group, no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
_panel_of = {name: panel for panel, names in PANELS.items() for name in names}
# A file here is a command if it defines a function of its own name, or a group of commands as `app`.
for name in (found.name for found in pkgutil.iter_modules(__path__)):
    module = import_module(f"{__name__}.{name}")
    if hasattr(module, "app"):
        for command in module.app.registered_commands:
            command.cls = _Command
        app.add_typer(module.app, name=name, cls=_Group, rich_help_panel=_panel_of.get(name))
    elif hasattr(module, name):
        app.command(cls=_Command, rich_help_panel=_panel_of.get(name))(getattr(module, name))


def _print_version(wanted: bool) -> None:
    if wanted:
        from importlib.metadata import version

        print(f"diflexo {version('diflexo')}")
        raise typer.Exit


@app.callback()
def _start(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Show the version.")
    ] = False,
) -> None:
    """Least-cost investment and hourly operation of a power system, and what storage is worth to it."""


def main() -> None:
    # Imports make a million objects and little garbage. Searching them, then and at exit, takes a second.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # Some consoles have no euro sign.
    try:
        app()
    except (InputError, SolveError) as error:
        _fail(str(error), 2 if isinstance(error, InputError) else 3)
    except MemoryError:
        _fail("out of memory; shorten time.hours or lengthen time.step.", 3)
    except SystemExit as stop:
        if stop.code != 128 + signal.SIGINT:
            raise
        print("Interrupted.", file=sys.stderr, flush=True)
        os._exit(128 + signal.SIGINT)  # An orderly exit would wait for the solver's threads.


def _fail(message: str, code: int) -> NoReturn:
    print(f"Error: {printable(message)}", file=sys.stderr, flush=True)
    atexit.register(_leave_highs_behind, code)
    sys.exit(code)


def _leave_highs_behind(code: int) -> None:
    """After a time limit, an orderly exit would wait until HiGHS notices it."""
    if (highs := sys.modules.get("diflexo.solve.highs")) and highs.is_running():
        os._exit(code)
