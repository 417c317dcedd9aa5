"""Help in both languages, and usage errors in Chinese: Typer's own cannot be translated."""

import inspect
import re
from collections.abc import Iterator
from enum import Enum
from typing import Any, Literal, get_args, get_origin, get_type_hints

import typer
from typer.core import TyperCommand, TyperGroup
from typer.models import ParameterInfo

from flows.cli import console
from pipeline.errors import suggest
from pipeline.messages import Message, in_language, joined, message

# Typer's contexts, parameters and errors are click's or its own private copies, by its version.
UsageError: Any = typer.BadParameter.__mro__[1]


class Command(TyperCommand):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print_help(ctx)


class Group(TyperGroup):
    def format_help(self, ctx: Any, formatter: Any) -> None:
        _print_help(ctx)


def explain(error: Any) -> None:
    """Say what is wrong with the arguments, and where the help is."""
    if type(error).__name__ == "NoArgsIsHelpError":  # the help is printed already
        return
    if error.ctx:
        console.complain(_usage(error.ctx))
    console.complain(message("Error: {problem}", problem=_problem(error)))
    command = error.ctx.command_path if error.ctx else "toxpeak"
    console.complain(message("Try {command} --help for help.", command=command))


def _problem(error: Any) -> str:
    kind, said, ctx = type(error).__name__, error.message, error.ctx
    if isinstance(said, Message):
        return said
    if kind == "MissingParameter":
        return message("Missing argument {name}.", name=_name(error.param))
    if kind == "BadParameter" and error.param:
        cure = _wanted(ctx, error.param)
        return message("Invalid value for {name}. {cure}", name=_name(error.param), cure=cure)
    if kind == "NoSuchOption":
        known = [opt for p in ctx.command.get_params(ctx) for opt in p.opts if opt[0] == "-"]
        cure = suggest(error.option_name, known)
        return message("No such option: {name}. {cure}", name=error.option_name, cure=cure)
    if kind == "BadOptionUsage":
        if "requires" in said:
            return message("Option {name} requires a value.", name=error.option_name)
        return message("Option {name} does not take a value.", name=error.option_name)
    if unknown := re.match(r"No such command (['\"])(.*?)\1\.", said):
        cure = suggest(unknown[2], ctx.command.commands)
        return message('No such command "{name}". {cure}', name=unknown[2], cure=cure)
    if extra := re.match(r"Got unexpected extra argument\S* \((.*)\)", said, re.S):
        return message(
            "Unexpected arguments: {words}. Put quotes round a path with spaces.", words=extra[1]
        )
    if said == "Missing command.":
        return message("Missing command.")
    return message("The arguments are not understood.")


def _wanted(ctx: Any, param: Any) -> str:
    kinds, info = _declared(ctx, param)
    if choices := _choices(kinds):
        return suggest("", choices)
    if int not in kinds and float not in kinds:
        return message("Check it, and that it can be read.")
    parts = [message("Give a whole number.") if int in kinds else message("Give a number.")]
    if info and info.min is not None:
        parts.append(message("The least is {value}.", value=info.min))
    if info and info.max is not None:
        parts.append(message("The most is {value}.", value=info.max))
    return joined(parts, " ")


def _declared(ctx: Any, param: Any) -> tuple[list[Any], ParameterInfo | None]:
    """The types within a parameter's annotation, and its `typer.Option` or `typer.Argument`."""
    hints = get_type_hints(ctx.command.callback, include_extras=True)
    parts = list(_within(hints.get(param.name, bool)))
    return parts, next((part for part in parts if isinstance(part, ParameterInfo)), None)


def _within(annotation: Any) -> Iterator[Any]:
    yield annotation
    for argument in get_args(annotation):
        yield from _within(argument)


def _choices(kinds: list[Any]) -> list[str]:
    for kind in kinds:
        if get_origin(kind) is Literal:
            return list(get_args(kind))
        if isinstance(kind, type) and issubclass(kind, Enum):
            return [member.value for member in kind]
    return []


def _is_argument(param: Any) -> bool:
    return param.param_type_name == "argument"


def _name(param: Any) -> str:
    if _is_argument(param):
        return param.metavar or param.name.upper()
    return " / ".join((*param.opts, *param.secondary_opts))


def _usage(ctx: Any) -> str:
    words = [
        _name(p) if p.required else f"[{_name(p)}]" for p in ctx.command.params if _is_argument(p)
    ]
    if isinstance(ctx.command, Group):
        return message("Usage: {command} [OPTIONS] COMMAND [ARGUMENTS]", command=ctx.command_path)
    return message(
        "Usage: {command} [OPTIONS] {arguments}",
        command=ctx.command_path,
        arguments=" ".join(words),
    )


def _purpose(command: Any) -> str:
    """A command's docstring is its help, and the template of its message."""
    return Message(inspect.cleandoc(command.help), {})


def _entry(ctx: Any, param: Any) -> tuple[str, str]:
    kinds, info = _declared(ctx, param)
    if param.name == "help":
        return _name(param), message("Show this help.")
    name, notes = _name(param), [info.help if info and info.help else ""]
    if choices := _choices(kinds):
        notes.append(suggest("", choices))
    if not (_is_argument(param) or param.is_flag):
        name = joined((name + " ", message("<value>")), "")
    if param.required:
        notes.append(message("Required."))
    elif param.default and param.show_default and not getattr(param, "is_flag", False):
        notes.append(message("Default: {value}.", value=param.default))
    return name, joined(notes, " ")


def _print_help(ctx: Any) -> None:
    from rich.console import Console
    from rich.table import Table

    params = [p for p in ctx.command.get_params(ctx) if not getattr(p, "hidden", False)]
    commands = getattr(ctx.command, "commands", {})
    sections = {
        message("Arguments:"): [_entry(ctx, p) for p in params if _is_argument(p)],
        message("Options:"): [_entry(ctx, p) for p in params if not _is_argument(p)],
        message("Commands:"): [(name, _purpose(command)) for name, command in commands.items()],
    }
    console.say(joined((_usage(ctx), "", _purpose(ctx.command)), "\n"))
    for title, entries in sections.items():
        if entries:
            table = Table(box=None, show_header=False, padding=(0, 0, 0, 2))
            table.add_column(no_wrap=True)
            table.add_column(overflow="fold")
            for entry in entries:
                table.add_row(*(in_language(cell, console.language()) for cell in entry))
            console.say("\n" + title)
            Console(markup=False, highlight=False).print(table)
