"""Find English that would reach users without its Chinese."""

import ast
import re

from tests.messages.source import called

_CHINESE = re.compile("[\u4e00-\u9fff]")
_WORDS = re.compile(r"(?<![\w-])[A-Za-z]{2,}\b[,.:]? |(?: |^)[A-Z]?[a-z]{2,}[.:]$|\} [a-z]{3}")
_TITLE = re.compile(r"[A-Z][a-z]{2,}")
_SENTENCE = re.compile(
    r"\S (?:the|an?|is|are|was|were|has|have|it|its|not|no|of|and|or|than|with) [^A-Z\s]"
    r"|^(?:[Tt]he|[Aa]n?|[Ii]ts?) [a-z{]+ [a-z{]"
)
_TO_USERS = ("say", "say_list", "complain", "progress", "print", "echo", "BadParameter")
_OF_PROGRAMMERS = ("AttributeError", "TypeError", "AssertionError", "NotImplementedError")
_MESSAGES = re.compile(
    r"(?:^|[._])(?:error|problem|cure|cause|warning|fault)s?$|^(?:message|suggest)\("
)


def bare_strings(tree, errors):
    """Each fault as its line and its text. `errors` names `InputError` and its subclasses."""
    return sorted(set(_faults(tree, (*errors, *_TO_USERS), shown=False)))


def _faults(node, outlets, shown):
    name = called(node)
    if _is_exempt(node):
        return
    if name == "message":
        for keyword in node.keywords:
            yield from _faults(keyword.value, outlets, shown=True)
        return
    if isinstance(node, ast.JoinedStr) or _is_string(node):
        text = _text(node)
        english = (
            (_WORDS.search(text) or _TITLE.fullmatch(text)) if shown else _SENTENCE.search(text)
        )
        if (english and not _CHINESE.search(text)) or _flattens(node):
            yield node.lineno, text[:70]
        return
    if _flattens(node):
        yield node.lineno, ast.unparse(node)[:70]
    if name:
        shown = name in outlets or (shown and name in ("joined", "placed"))
    shown = shown or (isinstance(node, ast.keyword) and node.arg == "help")
    for child in ast.iter_child_nodes(node):
        is_key = isinstance(node, ast.Subscript) and _is_string(child)
        if not is_key:
            yield from _faults(child, outlets, shown)


def _is_exempt(node):
    """Docstrings, patterns, log entries, comparisons, and phrases that stand beside their Chinese."""
    if _is_string(node):  # a separator for `joined`, or the heading of a sheet's column
        return node.value in (" and ", " or ") or node.value.startswith("note: ")
    if isinstance(node, ast.Expr):
        return _is_string(node.value)
    if isinstance(node, ast.Dict) and all(called(value) == "message" for value in node.values):
        return not any(value.keywords for value in node.values)
    if isinstance(node, ast.Call) and ast.unparse(node.func).startswith(("re.", "log.")):
        return True
    if isinstance(node, ast.Compare | ast.Assert) or called(node) in (
        *_OF_PROGRAMMERS,
        "Text",
        "replace",
    ):
        return True
    parts = ast.iter_child_nodes(node) if isinstance(node, ast.Call | ast.Tuple | ast.Set) else ()
    return any(_CHINESE.search(_text(part)) for part in parts)


def _flattens(node):
    """Whether an f-string or `join` makes plain English of what is named like a message."""
    if isinstance(node, ast.JoinedStr):
        parts = [part.value for part in node.values if isinstance(part, ast.FormattedValue)]
    else:
        parts = node.args if called(node) == "join" else []
    return any(_MESSAGES.search(ast.unparse(part)) for part in parts)


def _is_string(node):
    return isinstance(node, ast.Constant) and isinstance(node.value, str)


def _text(node):
    if isinstance(node, ast.JoinedStr):
        return "".join(part.value if _is_string(part) else "{}" for part in node.values)
    return node.value if _is_string(node) else ""


def input_errors(trees):
    classes = [node for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    names = {"InputError"}
    while more := {c.name for c in classes if names & set(map(ast.unparse, c.bases))} - names:
        names |= more
    return names
