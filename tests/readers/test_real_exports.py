"""Other laboratories' peak tables."""

import csv
import json
import re
from contextlib import suppress

import openpyxl
import pytest
import yaml

from pipeline import load_batch, process
from pipeline.readers.describe import describe
from tests.bench import read_table

pytestmark = pytest.mark.realdata


def first_number(text):
    with suppress(ValueError):
        return float(text.split(", ")[0].replace(",", "."))
    return None


def test_every_export_matches_its_expected_figures(real_data):
    exports = json.loads((real_data / "exports" / "expected.json").read_bytes())
    assert len(exports) == 13
    for name, expected in exports.items():
        peaks = [p for p in describe(real_data / "exports" / name)["peaks"] if not p["qualifier"]]
        assert len(peaks) == expected["rows"], name
        assert sum((p["area"] or 0) > 0 for p in peaks) == expected["rows_with_positive_area"], name
        assert len({p["analyte"] for p in peaks}) == expected["distinct_compounds"], name
        assert len({p["file"] for p in peaks}) == expected["distinct_samples"], name
        for spot in expected["spots"]:
            own = [
                p for p in peaks if (p["file"], p["analyte"]) == (spot["sample"], spot["compound"])
            ]
            figures = (first_number(spot["rt_min"]), first_number(spot["area"]))
            assert pytest.approx(figures) in [(p["rt_min"], p["area"]) for p in own], (name, spot)


def test_the_steroid_batch_gives_masshunters_concentrations(real_data, tmp_path):
    folder = real_data / "exports" / "steroid-batch"
    export = folder / "Dataset4_IntegrationResults_MassHunter.csv"
    with export.open(encoding="utf-8-sig", newline="") as file:
        groups, _, *rows = csv.reader(file)
    columns = {
        title.removesuffix(" Results"): at for at, title in enumerate(groups) if at and title
    }
    names = list(columns)
    book = openpyxl.load_workbook(folder / "Dataset4_Metadata.xlsx", data_only=True)
    nominal = {(row[0], row[1]): row[2] for row in book["QC Concentrations"].values}
    method = {"name": "steroids", "rules": "ga-t-1900", "separation": "lc", "detection": "msms"}
    method |= {"unit": "nmol/L", "quantitation": {"model": "quadratic", "weighting": "1/x"}}
    # The export names no transitions, so any will do.
    compounds = [
        {"name": name, "rt": float(rows[0][at]), "ions": [f"{300 + at}>100"]}
        for name, at in columns.items()
    ]
    method["internal_standards"] = compounds[1::2]
    method["analytes"] = [
        analyte
        | {
            "internal_standard": standard,
            "levels": {c: nominal[f"Cal-{c}", analyte["name"]] for c in "ABCDEF"},
        }
        for analyte, standard in zip(compounds[::2], names[1::2], strict=True)
    ]
    (tmp_path / "method.yaml").write_text(yaml.safe_dump(method), encoding="utf-8")
    levels = {row[3]: re.match(r"Cal ([A-F])", row[3]) for row in rows}
    sheet = [
        f"{file},calibrator,{level[1]}" if level else f"{file},sample,"
        for file, level in levels.items()
    ]
    (tmp_path / "sequence.csv").write_text("\n".join(["file,type,level", *sheet]), encoding="utf-8")
    process(load_batch(tmp_path, peaks=export), tmp_path / "out")

    ours = {(m["file"], m["analyte"]): m for m in read_table(tmp_path / "out" / "measurements.csv")}
    for name in names[::2]:
        for row in (row for row in rows if row[3].startswith(("QC", "SKML", "Cal "))):
            if theirs := float(row[columns[name] + 4] or 0):
                # The export rounds areas to whole numbers and concentrations to four decimals.
                found = float(ours[row[3], name]["concentration"])
                assert found == pytest.approx(theirs, rel=1e-4, abs=1e-4)
    curves = {row["analyte"]: row for row in read_table(tmp_path / "out" / "calibration.csv")}
    for fit in read_table(folder / "Dataset4_MassHunter-CalibrationFits.csv"):
        found = [
            float(curves[fit["analyte_id"]][key]) for key in ("quadratic", "slope", "intercept")
        ]
        assert found == pytest.approx([float(fit[f"coef_{key}"]) for key in "abc"], rel=3e-4)
    assert "detected" not in {
        row["verdict"] for row in read_table(tmp_path / "out" / "results.csv")
    }
