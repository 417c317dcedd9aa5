"""Studies straight from runs, and methods that take their limits from a study."""

import csv

import numpy as np
import pytest

from pipeline import InputError, load_batch
from pipeline.inputs.method_file import load_method
from pipeline.simulate.hair import Vial, mrm_channels
from pipeline.simulate.mzml import write_mzml
from pipeline.validation.run import run_study
from tests.validation.studies import Figures

METHOD = """
{name: simulated, rules: sf-t-0166, separation: lc, detection: msms, unit: ng/mg,
 quantitation: {weighting: 1/x2},
 analytes: [{name: a, rt: 4, ions: ["150>91", "150>133"], internal_standard: d5}],
 internal_standards: [{name: d5, rt: 3.8, ions: ["290>198"]}],
"""
STUDY = """
standard: sf-t-0063
purpose: quantitative
method: method.yaml
batches: [day1, day2, day3, day4, day5]
experiments: {selectivity: , carry_over: , linearity: {weighting: 1/x2}, accuracy_precision: ,
              signal_to_noise: , matrix_effect: , stability: , dilution: }
"""
SUPPRESSION, RECOVERY = 0.9, 0.8


def injections(day):
    """Each is its row of the sheet, and the level that is truly in its vial."""
    yield {"type": "blank", "standard": 0}, 0
    yield from (({"type": "blank", "source": f"{day}-{n}"}, 0) for n in range(2))
    yield from (
        ({"type": "calibrator", "concentration": c}, c) for c in (0.05, 0.1, 0.2, 0.5, 1, 2)
    )
    yield {"type": "blank"}, 0
    yield from (
        ({"type": "qc", "concentration": c, "source": n}, c)
        for c in (0.05, 0.5, 1.6)
        for n in range(3)
    )
    yield {"type": "qc", "concentration": 10, "dilution": 10}, 1
    for source in range(3):
        yield {"type": "spike", "concentration": 0.02, "source": source}, 0.02
    for c in (0.1, 1.6) if day == 1 else ():
        for name, share in (("A", 1), ("B", SUPPRESSION), ("C", SUPPRESSION * RECOVERY)):
            yield from (
                ({"type": "standard", "concentration": c, "set": name, "source": n}, c * share)
                for n in range(6)
            )
        for condition in ("fresh", "processed"):
            yield from (
                ({"type": "qc", "concentration": c, "condition": condition}, c) for _ in range(3)
            )


def write_study(folder):
    (folder / "method.yaml").write_text(METHOD + "}", encoding="utf-8")
    (folder / "study.yaml").write_text(STUDY, encoding="utf-8")
    method, rng = load_method(folder / "method.yaml").method, np.random.default_rng(63)
    for day in range(1, 6):
        (batch := folder / f"day{day}").mkdir()
        with (batch / "sequence.csv").open("w", encoding="utf-8", newline="") as file:
            sheet = csv.DictWriter(
                file, "file type concentration dilution source set condition".split()
            )
            sheet.writeheader()
            for place, (row, level) in enumerate(injections(day)):
                vial = Vial(
                    f"{place}.mzML",
                    row["type"],
                    levels={"a": level},
                    standard=row.pop("standard", 1),
                )
                write_mzml(batch / vial.file, mrm_channels(method, vial, rng))
                sheet.writerow(row | {"file": vial.file})


def test_a_five_day_study_from_mzml_to_a_complete_report_and_into_the_method(tmp_path):
    write_study(tmp_path)
    found = Figures(run_study(tmp_path / "study.yaml", tmp_path / "out"))
    assert (found.summary.open_points, found.summary.outcome) == ((), "passed")
    assert found.value("matrix_effect", "matrix_effect_pct", "1.6") == pytest.approx(-10, abs=5)
    assert found.value("recovery", "recovery_pct", "1.6") == pytest.approx(80, abs=5)
    assert (tmp_path / "out" / "report.html").read_text(encoding="utf-8").count("<figure>") >= 4

    (tmp_path / "valid.yaml").write_text(METHOD + "validation: out}", encoding="utf-8")
    (analyte,) = load_batch(tmp_path / "day2", tmp_path / "valid.yaml").method.analytes
    assert (analyte.range, analyte.lod, analyte.loq, analyte.validated_dilution) == (
        (0.05, 2),
        0.02,
        0.05,
        10,
    )
    with (tmp_path / "out" / "summary.csv").open("ab") as file:
        file.write(b"\n")
    with pytest.raises(InputError, match="has changed"):
        load_method(tmp_path / "valid.yaml")


@pytest.mark.realdata
def test_linearity_of_the_naloxone_batch(real_data, tmp_path):
    batch = real_data / "batches" / "naloxone-mrm"
    study = f"{{standard: sf-t-0063, purpose: quantitative, experiments: {{linearity: {{batches: '{batch}'}}}}}}"
    (tmp_path / "study.yaml").write_text(study, encoding="utf-8")
    found = Figures(run_study(tmp_path / "study.yaml", tmp_path / "out"))
    assert found.value("linearity", "r") > 0.99
    assert found.value("linearity", "replicates") == 4
    assert found.outcome("linearity") == "incomplete"  # the standard asks for five
