"""Load one of our YAML formats into its model, and say what is wrong with it in the user's terms."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from pipeline.errors import InputError, suggest
from pipeline.messages import Message, joined, message, placed, quoted, restated

Document = TypeVar("Document", bound=BaseModel)
Place = tuple[str | int, ...]


def parse_document(data: Any, model: type[Document], source: str | Path) -> Document:
    """Validate loaded YAML. The error lists every problem, each with its place in `source`."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        problems = [
            joined((placed(source, *_describe(e["loc"], data)), _explain(e, model, data)), ": ")
            for e in error.errors()
            # A list whose only entries are faulty is also reported as too short.
            if not (e["type"] == "too_short" and e["input"] and e["ctx"]["min_length"] == 1)
        ]
        raise InputError(*dict.fromkeys(problems)) from None


def _describe(place: Place, data: Any) -> list[str]:
    """`analytes, "morphine", rt`: list entries by their name, or counted from one."""
    words: list[str] = []
    for step in place:
        if isinstance(step, int) and isinstance(data, list | tuple):
            data = data[step] if step < len(data) else None
            name = data.get("name") if isinstance(data, dict) else None
            words.append(quoted(name) if name else message("entry {number}", number=step + 1))
        elif step != "[key]":  # pydantic's mark for a fault in the key before it
            data = data.get(step) if isinstance(data, dict) else None
            words.append(str(step))
    return words


def _as_written(error: Mapping[str, Any], data: Any) -> Any:
    """The faulty value as the file has it: a validator may have changed its spelling since."""
    for step in error["loc"]:
        try:
            data = data[step]
        except (LookupError, TypeError):
            return error["input"]
    return data


def _explain(error: Mapping[str, Any], model: type[BaseModel], data: Any) -> str:
    kind, given = error["type"], error["input"]
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        if key.isdigit() and given is None:
            return message(
                "this looks like the rest of a number with a decimal comma. Write 3.2, not 3,2."
            )
        return message(
            'key "{key}" is unknown. {cure}',
            key=key,
            cure=suggest(key, _keys_at(model, error["loc"][:-1])),
        )
    if kind == "missing":
        return message("this is required. Add it.")
    if kind == "literal_error" and error["loc"] == ("format",):
        return message(
            "format {given} is not one that this toxpeak reads. Install a later toxpeak.",
            given=given,
        )
    if kind == "literal_error":
        choices = re.findall(r"'([^']*)'", error["ctx"]["expected"])
        return message(
            '"{given}" is unknown. {cure}',
            given=_as_written(error, data),
            cure=suggest(str(given), choices),
        )
    if kind in ("float_parsing", "float_type"):
        shown = message("an empty value") if given is None else quoted(given)
        return message(
            "{shown} is not a number. Write digits with a decimal point and no unit, as in 3.2.",
            shown=shown,
        )
    if kind in ("model_type", "dict_type"):
        return message(
            'expected keys with values. Write each as "key: value", with a space after the colon.'
        )
    if kind in ("tuple_type", "list_type"):
        return message(
            "expected a list. Write it as [first, second], or each entry on a line after a dash."
        )
    if isinstance(given, str | int | float):
        shown = restated(repr(given), quoted(given))
        return message("{rule} (found {given}).", rule=_broken_rule(error), given=shown)
    return message("{rule}.", rule=_broken_rule(error))


def _broken_rule(error: Mapping[str, Any]) -> str:
    """What pydantic says, with our Chinese for it; or what one of our validators said."""
    kind, context = error["type"], error.get("ctx", {})
    if isinstance(own := str(context.get("error")), Message):
        return own
    limit = next((v for k, v in context.items() if k not in ("field_type", "actual_length")), "")
    limit = f"{limit:g}" if isinstance(limit, float) else limit
    rules = {
        "greater_than": message("this must be above {limit}", limit=limit),
        "greater_than_equal": message("this must be at least {limit}", limit=limit),
        "less_than": message("this must be below {limit}", limit=limit),
        "less_than_equal": message("this must be at most {limit}", limit=limit),
        "finite_number": message("this must be a finite number"),
        "int_(parsing|type|from_float)": message("this must be a whole number"),
        "bool_(parsing|type)": message("this must be true or false"),
        "(string|path)_type": message("this must be text"),
        "string_too_short": message("this must not be empty"),
        "string_too_long": message("this must have at most {limit} characters", limit=limit),
        "too_short": message("this must have at least {limit} entries", limit=limit),
        "too_long": message("this must have at most {limit} entries", limit=limit),
        "date.*": message("this must be a date, as 2024-05-01"),
    }
    known = (rule for kinds, rule in rules.items() if re.fullmatch(kinds, kind))
    said = str(error["msg"]).removeprefix("Value error, ").replace("Tuple", "the list")
    return restated(
        said.replace("Input should", "this must").rstrip("."),
        next(known, message("this value is not allowed here")),
    )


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
