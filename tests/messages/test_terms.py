"""The Chinese that users read has one term for one thing: the glossary's."""

import ast

import pytest

from pipeline.messages import chinese_templates
from tests.messages.source import called, modules
from tests.processes import ROOT

PREFERRED = {
    "质控样品": "质控样",
    "检出下限": "响应下限",  # the detection floor, which must not read as the LOD
    "分析人员": "检验人",
    "检验人员": "检验人",
    "参比进样": "参比样品",
    "与参照": "与参比样品",
    "复核日志": "复核记录",
}


@pytest.fixture(scope="module")
def chinese():
    """The catalogue, the phrases and the manual. The words that sheets may use are not among them."""
    phrases = [
        ast.unparse(node)
        for tree in modules().values()
        for node in ast.walk(tree)
        if called(node) == "Text" or (isinstance(node, ast.Constant) and "。" in str(node.value))
    ]
    pages = [page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.zh-CN.md")]
    return [*chinese_templates().values(), *phrases, *"\n".join(pages).splitlines()]


@pytest.mark.parametrize(("other", "term"), PREFERRED.items())
def test_one_term_for_one_thing(chinese, other, term):
    assert any(term in text for text in chinese)
    assert [text for text in chinese if other in text] == []
