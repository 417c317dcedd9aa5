"""Picture the batch report and a case report's first page, for the simulated hair batch.

python docs/images/draw_reports.py
"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from pipeline import load_batch, process
from pipeline.simulate.hair import write_hair_batch

HERE = Path(__file__).parent
PARTICULARS = {
    "case_number": "2026-017",
    "report_number": "T-2026-0042",
    "client": "Simulated client",
    "received": "2026-01-02",
    "description": "Black; 0–3 cm from the root",
    "mass_mg": "20",
}


def add_particulars(sheet):
    head, *rows = sheet.read_text(encoding="utf-8-sig").splitlines()
    lines = [",".join([head, "matrix", *PARTICULARS])]
    for row in rows:
        cells = [value * row.startswith("H01") for value in PARTICULARS.values()]
        lines.append(",".join([row, "hair" * (",solvent," not in row), *cells]))
    sheet.write_text("\n".join(lines), encoding="utf-8")


def save(screenshot, name):
    Image.open(io.BytesIO(screenshot)).convert("RGB").quantize(128).save(HERE / name, optimize=True)


with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
    batch = Path(scratch, "simulated-hair")
    write_hair_batch(batch)
    add_particulars(batch / "sequence.csv")
    (batch / "laboratory.yaml").write_text(
        "name: Simulated laboratory\ninstruments: {LC-MS/MS: Instrument 3}", encoding="utf-8"
    )
    out = process(load_batch(batch), Path(scratch, "out")).out
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
    page = browser.new_page(viewport={"width": 1500, "height": 1060})
    page.goto((out / "report.html").as_uri())
    save(page.screenshot(), "report.png")
    page = browser.new_page(viewport={"width": 794, "height": 1123}, device_scale_factor=1.25)
    page.goto((out / "cases" / "2026-017.html").as_uri())
    page.add_style_tag(content="#annex { display: none } body { padding: 15mm 14mm }")
    save(page.screenshot(), "case-report.png")
