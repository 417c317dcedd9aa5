"""Load one of our YAML formats into its model, and say what is wrong with it in the user's terms."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from pipeline.errors import InputError, suggest

Document = TypeVar("Document", bound=BaseModel)
Place = tuple[str | int, ...]


def parse_document(data: Any, model: type[Document], source: str | Path) -> Document:
    """Validate loaded YAML. The error lists every problem, each with its place in `source`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [
            f"{source}{_describe(e['loc'], data)}: {_explain(e, model)}"
            for e in error.errors()
            # A list whose only entries are faulty is also reported as too short.
            if not (e["type"] == "too_short" and e["input"] and e["ctx"]["min_length"] == 1)
        ]
        raise InputError(*dict.fromkeys(problems)) from None


def _describe(place: Place, data: Any) -> str:
    """`, analytes, "morphine", rt`: list entries by their name, or counted from one."""
    words = []
    for step in place:
        if isinstance(step, int) and isinstance(data, list | tuple):
            data = data[step] if step < len(data) else None
            name = data.get("name") if isinstance(data, dict) else None
            words.append(f'"{name}"' if name else f"entry {step + 1}")
        else:
            data = data.get(step) if isinstance(data, dict) else None
            words.append(str(step))
    return "".join(f", {word}" for word in words)


def _explain(error: Mapping[str, Any], model: type[BaseModel]) -> str:
    kind, given = error["type"], error["input"]
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        if key.isdigit() and given is None:
            return "this looks like the rest of a number with a decimal comma. Write 3.2, not 3,2."
        return f'key "{key}" is unknown. {suggest(key, _keys_at(model, error["loc"][:-1]))}'
    if kind == "missing":
        return "this is required. Add it."
    if kind == "literal_error" and error["loc"] == ("format",):
        return f"format {given} is not one that this toxpeak reads. Install a later toxpeak."
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return f'"{given}" is unknown. {suggest(str(given), choices)}'
    if kind in ("float_parsing", "float_type"):
        shown = "an empty value" if given is None else f'"{given}"'
        return f"{shown} is not a number. Write digits with a decimal point and no unit, as in 3.2."
    if kind in ("model_type", "dict_type"):
        return (
            'expected keys with values. Write each as "key: value", with a space after the colon.'
        )
    if kind in ("tuple_type", "list_type"):
        return "expected a list. Write it as [first, second], or each entry on a line after a dash."
    message = str(error["msg"]).removeprefix("Value error, ").replace("Tuple", "the list")
    shown = f" (found {given!r})" if isinstance(given, str | int | float) else ""
    return f"{message.replace('Input should', 'this must').rstrip('.')}{shown}."


def _keys_at(model: type[BaseModel], place: Place) -> list[str]:
    for step in place:
        field = model.model_fields.get(str(step))
        if field is not None:
            model = next(_models_in(field.annotation), model)
    return [field.alias or name for name, field in model.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from _models_in(argument)
