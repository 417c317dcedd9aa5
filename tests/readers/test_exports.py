from dataclasses import replace

import pytest

from pipeline import InputError, load_batch, process
from pipeline.readers.peak_tables.matching import import_peaks
from tests.bench import controls, read_table, sample
from tests.readers.samples import EXPORTS


def imported(bench, text, **settings):
    batch, _ = bench.write([sample()], bench.method(internal=False, **settings))
    (bench.folder / "export.txt").write_text(text, encoding="utf-8")
    return import_peaks(bench.folder / "export.txt", batch)


@pytest.mark.parametrize("program", EXPORTS)
def test_each_programs_table_is_matched_with_the_method(bench, program):
    table = imported(bench, EXPORTS[program])
    assert table.imported_from == program
    assert [(p.ion, p.area) for p in table.peaks] == [("150>91", 900), ("150>119", 360)]
    assert table.peaks[0].rt_min == 4.01


OTHER_LAYOUTS = [
    (
        "Agilent MassHunter",
        "Batch Info,x\nSequence Table,\nData File,Sample Name,Position\ncase.d,case,V1\n,\n"
        "Quantitation Results,\nTarget Compound,other\nData File,Compound,RT,Resp,ISTD Resp\n"
        "case.d,other,2.5,7,5000\n,\nTarget Compound,drug\nData File,Compound,RT,Resp,ISTD Resp\n"
        "case.d,drug,4.01,900,5000\n",
    ),
    ("Shimadzu LabSolutions", "#,Data Filename,Name,Found RT,Area\n1,case,drug,4.01,900\n"),
    ("Waters TargetLynx", "Compound 3:  drug\n\n\t#\tName\tRT\tArea\n1\t1\tcase\t4.01\t900\n"),
    ("Skyline", "Replicate Name,Precursor Ion Name,Retention Time,Area\ncase,drug,4.01,900\n"),
    ("Skyline", "Peptide,Replicate,Total Area Fragment,Best Retention Time\ndrug,case,900,4.01\n"),
    (
        "Skyline",
        "Molecule Name,qc Total Area,case Total Area,case Best Retention Time\ndrug,5,900,4.01\n",
    ),
]


@pytest.mark.parametrize(("program", "text"), OTHER_LAYOUTS)
def test_other_layouts_of_the_same_programs(bench, program, text):
    table = imported(bench, text)
    assert table.imported_from == program
    assert [(p.ion, p.rt_min, p.area) for p in table.peaks] == [("150>91", 4.01, 900)]


def test_a_column_mapping_covers_any_other_table(bench):
    columns = {"file": "Vial", "analyte": "What", "rt_min": "When", "area": "Size"}
    mapping = {"columns": columns, "analytes": {"drug": "DRG"}, "time_unit": "s"}
    (peak,) = imported(bench, "Vial,What,When,Size\ncase,DRG,240,900\n", peak_table=mapping).peaks
    assert (peak.analyte, peak.rt_min, peak.area) == ("drug", 4, 900)


@pytest.mark.parametrize("program", ["toxpeak peak table", "Sciex MultiQuant/OS", "Skyline"])
def test_an_absent_column_is_named(bench, program):
    with pytest.raises(InputError, match=r'(?i)column "?area'):
        imported(bench, EXPORTS[program].replace("Area", "Size").replace("area", "size"))


def test_a_row_that_stands_twice_is_refused(bench):
    with pytest.raises(InputError, match="row"):
        imported(bench, EXPORTS["toxpeak peak table"] + "case,drug,150>91,4.01,5,50\n")


def test_without_qualifiers_nothing_is_detected_and_the_report_names_the_vendor(bench, tmp_path):
    bench.write([*controls(), sample()], bench.method(internal=False))
    areas = {"blank": "", "standard": 900, "spike": 900, "wash": "", "case": 900}
    rows = "".join(f"{file}\tdrug\t4.01\t{area}\n" for file, area in areas.items())
    export = tmp_path / "export.txt"
    export.write_text(
        f"Sample Name\tComponent Name\tRetention Time\tArea\n{rows}", encoding="utf-8"
    )
    process(load_batch(bench.folder, peaks=export), tmp_path / "out")
    assert read_table(tmp_path / "out" / "results.csv")[0]["verdict"] == "inconclusive"
    assert "integrated by Sciex" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")


def test_letter_case_does_not_split_an_injection(bench):
    assert len(imported(bench, EXPORTS["toxpeak peak table"].replace("case", "CASE", 1)).peaks) == 2


_SHIMADZU = EXPORTS["Shimadzu LabSolutions"].replace("IDs\t1", "IDs\t3")


@pytest.mark.parametrize(
    ("text", "says"),
    [
        (_SHIMADZU, "1 of the 3 rows"),
        (_SHIMADZU.rstrip(), "1 of the 3 rows"),
        (_SHIMADZU + "\n[MS Chromatogram]\n", "1 of the 3 rows"),
        (EXPORTS["Waters TargetLynx"] + "\nCompound 2:  other\n\n", "no table follows"),
        (
            "ID#\t1\nName\tother\nID#\t2\nName\tdrug\n\tData Filename\tRet.Time\tArea\n"
            "1\tcase\t4.01\t900\n",
            "no table follows",
        ),
    ],
)
def test_a_table_from_which_rows_were_deleted_is_read_with_a_warning(bench, text, says):
    table = imported(bench, text)
    assert table.peaks[0].area == 900
    assert any(says in warning for warning in table.warnings)


def test_a_table_that_stops_in_a_row_is_refused(bench):
    with pytest.raises(InputError, match="cut short"):
        imported(bench, _SHIMADZU[: _SHIMADZU.index("900") + 2])


def test_a_deleted_row_does_not_move_a_peak_to_an_injection_of_the_same_name(bench):
    text = (
        "Compound 1:  other\n\n\t#\tName\tRT\tArea\n1\t1\tcase\t2.0\t5\n2\t2\tcase\t2.0\t6\n\n"
        "Compound 2:  drug\n\n\t#\tName\tRT\tArea\n2\t2\tcase\t4.01\t900\n"
    )
    batch, _ = bench.write([sample()], bench.method(internal=False))
    batch = replace(batch, injections=(replace(batch.injections[0], file="case#1"),))
    (bench.folder / "export.txt").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match="which row is whose"):
        import_peaks(bench.folder / "export.txt", batch)
