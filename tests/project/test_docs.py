"""The docs name only what exists."""

import re

import pytest

from pipeline.inputs.method_file import load_method
from tests.processes import ROOT

PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md"), ROOT / "data" / "README.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_clause_points_at_a_function_and_a_test():
    text = "".join(page.read_text(encoding="utf-8") for page in ROOT.glob("docs/*clauses.md"))
    rows = re.findall(r"`([\w/]+):(\w+)` \| `([\w/]+):(\w+)` \|$", text, re.MULTILINE)
    assert len(rows) == text.count("` |\n") > 60
    for module, function, test_module, test in rows:
        for path, name in ((f"pipeline/{module}.py", function), (f"tests/{test_module}.py", test)):
            assert f"def {name}(" in (ROOT / path).read_text(encoding="utf-8"), (path, name)


def test_the_example_methods_load(tmp_path):
    text = (ROOT / "docs" / "methods.md").read_text(encoding="utf-8")
    examples = re.findall(r"```yaml\n(.*?)```", text, re.DOTALL)
    assert len(examples) >= 4
    for example in examples:
        (tmp_path / "method.yaml").write_text(example, encoding="utf-8")
        assert load_method(tmp_path / "method.yaml").method.analytes
