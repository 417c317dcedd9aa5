"""The docs name only what exists."""

import re
import shutil
import subprocess
import sys

import pytest

from pipeline.inputs.method_file import load_method
from tests.processes import ROOT, environment

PAGES = [*ROOT.glob("README*.md"), *ROOT.glob("docs/*.md"), ROOT / "data" / "README.md"]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    targets = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_to_sections(page):
    def anchors(path):
        headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
        return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}

    links = re.findall(r"\]\(([^)#]*)#([^)]+)\)", page.read_text(encoding="utf-8"))
    assert [
        (to, at) for to, at in links if at not in anchors(page.parent / (to or page.name))
    ] == []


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


def test_the_architecture_names_files_that_exist():
    text = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    paths = re.findall(r"`((?:pipeline|flows|configs|tests|benchmarks)/[\w/.]*)`", text)
    assert len(paths) > 15
    assert [path for path in paths if not (ROOT / path).exists()] == []


def blocks(page, kind):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)


@pytest.mark.skipif(not shutil.which("sh"), reason="The tutorial's commands are for a Unix shell")
def test_the_tutorial_runs_as_it_is_written(tmp_path):
    commands = blocks("tutorial.md", "sh")
    assert blocks("tutorial.zh-CN.md", "sh") == commands
    script = f'toxpeak() {{ "{sys.executable}" -m flows "$@"; }}\n'
    script += "".join(command for command in commands if "toxpeak review" not in command)
    said = subprocess.check_output(["sh", "-ec", script], cwd=tmp_path, env=environment())
    (summary,), (method,) = blocks("tutorial.md", "text"), blocks("tutorial.md", "yaml")
    assert said.decode().count(summary) == 2  # the demo's, and then the reader's own
    assert method in (tmp_path / "hair" / "method.yaml").read_text(encoding="utf-8")
    assert (tmp_path / "toxpeak-results" / "hair" / "cases" / "H01-positive.docx").is_file()
