"""The `toxpeak` command. Each subcommand is the function `command` in the module of its name."""

import io
import os
import sys
from importlib import import_module

import typer

from flows.cli.console import printable
from pipeline.errors import InputError
from pipeline.memory import skip_last_collection, tune_memory

COMMANDS = (
    "demo",
    "run",
    "integrate",
    "inspect",
    "init",
    "validate",
    "new-study",
    "watch",
    "serve",
    "reprocess",
    "review",
    "verify",
)
BAD_INPUT = 2


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    arguments = sys.argv[1:] if arguments is None else arguments
    # Our matrices are tiny. Thread pools for them only take time to start, and spin on the cores.
    for library in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(library, "1")
    tune_memory()
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a legacy console cannot show Chinese
    try:
        _app(arguments)(arguments, prog_name="toxpeak")
    except InputError as error:
        print(printable(str(error)), file=sys.stderr)
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        place = f"{error.filename}: " if error.filename else ""
        cure = "Check that it is reachable, not open in another program, and on a disk with room."
        print(f"{place}{error.strerror or error}. {cure}", file=sys.stderr)
        sys.exit(BAD_INPUT)
    finally:
        skip_last_collection()


def _app(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False)
    app.callback()(_options)
    # Only the command that was asked for is imported: start-up time counts.
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        app.command(name)(import_module(f"flows.cli.{name.replace('-', '_')}").command)
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"toxpeak {version('toxpeak')}")
        raise typer.Exit


def _options(
    version: bool = typer.Option(
        False, "--version", callback=_print_version, is_eager=True, help="Print the version."
    ),
) -> None:
    """From chromatograms to forensic toxicology verdicts, each step citing its clause."""
