import pytest

from pipeline.trends.update import update_trends
from tests.trends.histories import qc, run

pytestmark = pytest.mark.browser


def test_the_charts_show_every_qc_offline_in_both_languages(page, root, tmp_path):
    run(root / "b30", 30, qc(None))
    run(root / "b31", 31, qc(500))
    run(root / "b32", 32, qc(52, exclude="vial broke"), analyte={"name_zh": "某药"})
    hostile = "</script><img src=x>"
    run(root / "other", -1, qc(50), name=hostile, analyte={"name": hostile})
    update_trends(root, tmp_path / "trends")
    requests = []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((tmp_path / "trends/trends.html").as_uri())
    assert page.locator("#violations td:nth-child(2)").all_inner_texts() == ["b31", "b30", "b22"]
    assert page.locator("#troubled td:nth-child(2)").all_inner_texts() == ["b32", "b31"]

    page.fill("nav input", "none such")
    assert page.locator("nav button:visible").count() == 1
    page.fill("nav input", "DRU")
    page.click("#analyte0")
    assert page.locator("figure").count() == 6
    assert page.locator("figure.qc g").count() == 27
    for shape in ("violation", "warning", "cross", "above", "excluded"):
        assert page.locator(f"figure.qc .shape-{shape}").count() == 1
    assert "mean 50, SD 1.03" in page.inner_text("figure.qc figcaption")

    page.select_option("#range", "2024-")
    page.click("#language")
    assert page.locator("figure.qc g").count() == 22
    assert page.inner_text("#violations h2") == "失控 (0)"
    assert page.locator("main h2").first.inner_text() == "某药"
    page.select_option("#method", "0")
    page.click("#analyte0")
    assert page.locator("main h2").first.inner_text() == hostile
    assert "现有 1 个" in page.inner_text("figure.qc figcaption")
    assert len(requests) == 1
    assert "2024-0173" not in page.content()
