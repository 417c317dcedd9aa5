"""Find the messages of the product by walking its source."""

import ast
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


@cache
def modules():
    """The syntax tree of each source file, by its path from the project's root."""
    paths = sorted(path for top in ("pipeline", "flows") for path in (ROOT / top).rglob("*.py"))
    return {p.relative_to(ROOT).as_posix(): ast.parse(p.read_text(encoding="utf-8")) for p in paths}


def called(node):
    """The last name of what a call calls: `say` for `console.say(...)`."""
    function = node.func if isinstance(node, ast.Call) else None
    return getattr(function, "id", None) or getattr(function, "attr", None)


def message_calls(tree):
    return [node for node in ast.walk(tree) if called(node) == "message"]


def templates(name, tree):
    """The templates of one file. A command's docstring is its help, so it counts as one."""
    found = [c.args[0].value for c in message_calls(tree) if isinstance(c.args[0], ast.Constant)]
    if name.startswith("flows/cli/"):
        commands = [node for node in tree.body if getattr(node, "name", "") == "command"]
        found += [ast.get_docstring(command) for command in commands]
    return list(dict.fromkeys(found))
