"""Each message exists in both languages, and nothing is said to users outside the catalogue."""

import ast
import re
from collections import defaultdict
from string import Formatter

import pytest
import yaml

from pipeline.messages import CATALOGUE, chinese_templates
from tests.messages.bare import bare_strings, input_errors
from tests.messages.source import message_calls, modules, templates

# These write simulated files, or for Prefect's own pages, which are in English.
ENGLISH_ONLY = ("pipeline/simulate/", "flows/announce.py", "flows/looks.py", "flows/reprocess.py")
# The labels by which traces are looked up.
KEYS = ("TIC of the scans", "TIC of the MS2 scans")


def fields(template):
    return {(name, spec) for _, name, spec, _ in Formatter().parse(template) if name is not None}


def used():
    return {t: name for name, tree in modules().items() for t in templates(name, tree)}


def test_each_message_has_its_chinese():
    assert {t: name for t, name in used().items() if t not in chinese_templates()} == {}


def test_no_entry_is_unused():
    assert sorted(chinese_templates().keys() - used().keys()) == []


def test_a_message_is_entered_once():
    places = defaultdict(list)
    for path in CATALOGUE.glob("*.yaml"):
        for entry in yaml.safe_load(path.read_text(encoding="utf-8")):
            places[entry["en"]].append(path.name)
    assert {english: names for english, names in places.items() if len(names) > 1} == {}


def test_both_languages_have_the_same_fields():
    assert [en for en, zh in chinese_templates().items() if fields(en) != fields(zh)] == []


def test_each_call_has_a_literal_template_and_fills_its_fields():
    faults = []
    for name, tree in modules().items():
        for call in message_calls(tree):
            given = {keyword.arg for keyword in call.keywords}
            literal = isinstance(call.args[0], ast.Constant)
            wanted = {field for field, _ in fields(call.args[0].value)} if literal else None
            if not literal or (None not in given and given != wanted):
                faults.append(f"{name}:{call.lineno}")
    assert faults == []


def test_the_chinese_is_chinese_and_a_laboratorys():
    def without_code(text):
        return re.sub(r'\{[^{}]*\}|`[^`]*`|"[^"]*"|“[^”]*”|--?[a-z-]+', "", text)

    english = re.compile(r"\b(?:the|is|are|and|or|not|it|of|has)\b [a-z]")
    faults = [
        zh
        for en, zh in chinese_templates().items()
        if english.search(without_code(zh))
        or re.search("(?<!读)写出", zh)
        or (english.search(without_code(en)) and zh.isascii())
    ]
    assert faults == []


def test_nothing_is_said_to_users_in_a_bare_string():
    errors = input_errors(modules().values())
    assert [
        f"{name}:{line}: {text}"
        for name, tree in modules().items()
        if not name.startswith(ENGLISH_ONLY)
        for line, text in bare_strings(tree, errors)
        if text not in KEYS
    ] == []


@pytest.mark.parametrize(
    "code",
    [
        'raise InputError(f"{path}: wrong size.")',
        'console.say("Finished.")',
        'console.say_list("Remarks", lines)',
        'x: Annotated[int, typer.Option(help="Seconds between looks.")]',
        'problem = f"{name} is not a number"',
        'raise InputError(f"{place}: {error}")',
        'say("; ".join(error.problems))',
        'say(message("{what}.", what="rule set"))',
    ],
)
def test_a_bare_string_is_found(code):
    assert bare_strings(ast.parse(code), {"InputError"})
