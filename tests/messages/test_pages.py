"""A page in Chinese keeps in step with its English one."""

import re

import pytest

from tests.processes import ROOT

EXAMPLE = re.compile(r"```.*?```", re.DOTALL)


def outline(name):
    """What translation leaves alone: the examples, and each section's keys and number of table rows."""
    text = (ROOT / "docs" / name).read_text(encoding="utf-8")
    examples = [re.sub(r" +# .*", "", example) for example in EXAMPLE.findall(text)]
    sections = re.split(r"(?m)^#+ ", EXAMPLE.sub("", text))
    return examples, [(set(re.findall("`([^`]+)`", s)), s.count("\n|")) for s in sections]


@pytest.mark.parametrize("page", ["methods", "sheets"])
def test_both_languages_have_the_same_examples_keys_and_tables(page):
    assert outline(f"{page}.zh-CN.md") == outline(f"{page}.md")
