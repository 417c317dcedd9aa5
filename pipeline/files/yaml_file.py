"""YAML, loaded safely and with every value kept as the text that was typed."""

import re
import unicodedata
from pathlib import Path
from typing import Any, ClassVar

import yaml

from pipeline.errors import InputError
from pipeline.files import limits
from pipeline.files.decode import decode
from pipeline.messages import Message, message, restated

_Safe: Any = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_KEPT_TAGS = ("tag:yaml.org,2002:null", "tag:yaml.org,2002:merge")


class _TextLoader(_Safe):  # type: ignore[misc]
    """Leaves `007`, `1E5` and `NO` as text: the format's model knows which values are numbers."""

    yaml_implicit_resolvers: ClassVar[dict[str, list[Any]]] = {
        first: [resolver for resolver in resolvers if resolver[0] in _KEPT_TAGS]
        for first, resolvers in _Safe.yaml_implicit_resolvers.items()
    }

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
        seen = set()
        for key, _ in node.value if isinstance(node, yaml.MappingNode) else ():
            if str(key.value) in seen:
                raise yaml.MarkedYAMLError(
                    None, None, message('"{value}" is given twice', value=key.value), key.start_mark
                )
            seen.add(str(key.value))
        return super().construct_mapping(node, deep)


def read_yaml(path: Path) -> dict[str, Any]:
    """The mapping in a YAML file."""
    text = _as_meant(decode(limits.read_bytes(path, limits.YAML_BYTES), path.name))
    try:
        _check_size(text, path.name)
        data = yaml.load(text, _TextLoader)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line if error.problem_mark else 0
        raise InputError(
            message(
                "{file}, line {line}: {problem}. {cure}",
                file=path.name,
                line=line + 1,
                problem=_syntax_fault(error.problem or ""),
                cure=_cure(text, line),
            )
        ) from None
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:
        raise InputError(
            message(
                "{file}: this is not YAML ({error}). Save it as plain text.",
                file=path.name,
                error=error,
            )
        ) from None
    if not isinstance(data, dict):
        raise InputError(
            message(
                '{file}: it holds no keys. Write one "key: value" on each line.', file=path.name
            )
        )
    return data


def _as_meant(text: str) -> str:
    """Mend what a Chinese keyboard or a word processor does to indentation, keys, digits and quotes."""
    text = text.replace("\u00a0", " ").replace("\u3000", "  ")
    text = re.sub(r"(?m)((?:^[ -]*|[{,] *)[a-z_]+)： ?", r"\1: ", text)
    text = re.sub(
        r"(?m)(?<=[ \[,])[\d．.]+(?= *(?:[,\]}#]|\r?$))",
        lambda n: unicodedata.normalize("NFKC", n[0]),
        text,
    )
    return re.sub(r'(?m)([:\[,-] *)[“”]([^“”"\n]*)[“”](?= *(?:[,\]}#]|$))', r'\1"\2"', text)


def _syntax_fault(said: str) -> str:
    """What the parser says, with our Chinese for its commonest complaints."""
    if isinstance(said, Message):
        return said
    faults = {
        "mapping values are not allowed": message("a colon stands where no key can"),
        "escape|hexa?decimal": message(
            "a backslash in double quotes is an escape; write / in paths"
        ),
        "end of stream": message("a quotation mark or bracket is not closed"),
        r"',' or '[]}]'": message("a comma or a closing bracket is missing"),
        "expected ':'": message("a key has no colon after it"),
        "expected key|block end|'-' indicator": message("this line does not fit the ones above it"),
        "cannot start any token|tab character": message(
            "a value or a line cannot start with this sign"
        ),
        "alias|anchor|alphabetic or numeric": message("text that starts with * or & needs quotes"),
    }
    known = (fault for pattern, fault in faults.items() if re.search(pattern, said))
    return restated(said, next(known, message("this is not valid YAML")))


def _cure(text: str, line: int) -> str:
    near = "\n".join(text.split("\n")[max(line - 1, 0) : line + 1])
    if "\t" in near:
        return message("Indent with spaces, not tabs.")
    if re.search("[：，【】｛｝]", near):
        return message("Use the ASCII signs : , [ ] {{ }} in place of full-width ones.")
    return message(
        "Check the indentation, brackets and quotes there; put quotes round text with : or # in it."
    )


def _check_size(text: str, name: str) -> None:
    """Count values as if every alias were written out, and before anything is built."""
    total, sizes = 0, dict[str | None, int]()
    open_at: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Safe):
        if isinstance(event, yaml.CollectionStartEvent):
            open_at.append((event.anchor, total))
            sizes[event.anchor] = limits.YAML_VALUES  # an alias inside its own anchor never ends
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, start = open_at.pop()
            sizes[anchor] = total - start
        total += sizes.get(event.anchor, 1) if isinstance(event, yaml.AliasEvent) else 1
        if len(open_at) > limits.YAML_DEPTH or total > limits.YAML_VALUES:
            raise InputError(
                message(
                    "{name}: it is past the limit of {depth} levels of nesting or {values} "
                    "values, aliases written out. Simplify it.",
                    name=name,
                    depth=limits.YAML_DEPTH,
                    values=limits.YAML_VALUES,
                )
            )
