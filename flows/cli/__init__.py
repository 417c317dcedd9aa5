"""The `toxpeak` command. Each subcommand is the function `command` in the module of its name."""

import os
import sys
from collections.abc import Callable
from importlib import import_module
from inspect import Parameter, Signature, signature
from typing import Annotated, Any

import typer

from flows.cli import console, locale, usage
from flows.cli.options import Lang, LangOption
from pipeline.errors import InputError
from pipeline.memory import skip_last_collection, tune_memory
from pipeline.messages import joined, message

COMMANDS = (
    "demo",
    "run",
    "integrate",
    "teach",
    "inspect",
    "init",
    "validate",
    "new-study",
    "watch",
    "status",
    "serve",
    "reprocess",
    "trends",
    "review",
    "verify",
)
BAD_INPUT = 2
_PURPOSE = message(
    "From chromatograms to forensic toxicology verdicts, each step citing its clause."
)


def main(arguments: list[str] | None = None) -> None:
    """Run the command line, and exit with its status."""
    if arguments is None:
        locale.restart_for_chinese_file_names()
        arguments = sys.argv[1:]
    # Our matrices are tiny. Thread pools for them only take time to start, and spin on the cores.
    for library in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS"):
        os.environ.setdefault(library, "1")
    tune_memory()
    try:
        locale.settle_language(arguments)
        _run(_command_first(arguments))
    except InputError as error:
        console.complain(str(error))
        sys.exit(BAD_INPUT)
    except UnicodeEncodeError as error:
        console.complain(locale.misencoded_name(error))
        sys.exit(BAD_INPUT)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        problem = message(
            "{error}. Check that it is reachable, not open in another program, and on a disk with room.",
            error=error,
        )
        console.complain(joined(filter(None, (error.filename, problem)), ": "))
        sys.exit(BAD_INPUT)
    finally:
        skip_last_collection()


def _command_first(arguments: list[str]) -> list[str]:
    """`--lang` may also stand before the command.

    >>> _command_first(["--lang", "zh", "run", "batch"])
    ['run', '--lang', 'zh', 'batch']
    """
    first = "".join(arguments[:1])
    at = 2 if first == "--lang" else int(first.startswith("--lang="))
    if at < len(arguments) and arguments[at] in COMMANDS:
        return [arguments[at], *arguments[:at], *arguments[at + 1 :]]
    return arguments


def _run(arguments: list[str]) -> None:
    english = console.language() == "en"
    app = typer.Typer(
        cls=usage.Group,
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
    )
    app.callback(help=_PURPOSE)(_options)
    # Only the command that was asked for is imported: start-up time counts.
    for name in [name for name in arguments[:1] if name in COMMANDS] or COMMANDS:
        command = import_module(f"flows.cli.{name.replace('-', '_')}").command
        app.command(name, cls=usage.Command)(_with_lang(command))
    try:
        sys.exit(app(arguments, prog_name="toxpeak", standalone_mode=english) or 0)
    except usage.UsageError as error:
        usage.explain(error)
        sys.exit(BAD_INPUT)
    except typer.Abort:
        console.complain(message("Aborted."))
        sys.exit(1)


def _with_lang(command: Callable[..., None]) -> Callable[..., None]:
    """The command with a `--lang` whose default is the chosen language.

    A command that has None as its default keeps it: its reports stay in the language that they have.
    """
    parameters = dict(signature(command).parameters)
    own = parameters.get("lang")

    def run(**options: Any) -> None:
        command(**{name: value for name, value in options.items() if own or name != "lang"})

    if own is None or own.default is not None:
        added = Parameter("lang", Parameter.KEYWORD_ONLY, annotation=LangOption)
        parameters["lang"] = (own or added).replace(default=Lang(console.language()))
    run.__doc__ = command.__doc__
    run.__annotations__ = {name: parameter.annotation for name, parameter in parameters.items()}
    run.__signature__ = Signature(list(parameters.values()))  # type: ignore[attr-defined]
    return run


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print("toxpeak", version("toxpeak"))
        raise typer.Exit


def _options(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help=message("Print the version.")
        ),
    ] = False,
    lang: LangOption = Lang.en,
) -> None:
    """Both options have had their effect before this is called."""
