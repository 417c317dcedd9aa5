"""No cell of a sheet is ignored in silence: it is used as meant, listed, questioned or refused."""

import re
from datetime import datetime

import pytest

from pipeline import InputError
from pipeline.inputs.method import Method
from pipeline.inputs.sequence import read_sequence
from tests.files.saving import styled_xls, styled_xlsx

ANALYTES = [{"name": "morphine", "name_zh": "吗啡", "rt": 2}, {"name": "codeine", "rt": 3}]
METHOD = {"name": "m", "rules": "ga-t-1900", "separation": "lc", "detection": "signal"}
workbooks = pytest.mark.parametrize("save", [styled_xlsx, styled_xls])


@pytest.fixture
def read(tmp_path):
    """Reads a sheet given as bytes, or as lines whose cells are parted by `|`."""

    def read(*lines, **settings):
        data = (
            lines[0]
            if isinstance(lines[0], bytes)
            else "\n".join(lines).replace("|", "\t").encode()
        )
        (tmp_path / "sheet").write_bytes(data)
        method = Method.model_validate(METHOD | {"unit": "ng/mL", "analytes": ANALYTES} | settings)
        return read_sequence(tmp_path / "sheet", method)

    return read


def each(sheet, field):
    return [getattr(injection, field) for injection in sheet.injections]


def clear(sheet):
    """The injections of a sheet that was used whole, and left no question."""
    assert (sheet.unused_columns, sheet.doubts) == ((), ())
    return sheet.injections


def questioned(sheet, words):
    """The files of the rows that carry the sheet's one doubt."""
    (doubt,) = sheet.doubts
    assert re.search(words, doubt.en)
    assert re.search("第 .* 行", doubt.zh)
    return [injection.file for injection in sheet.injections if doubt in injection.doubts]


# Headings


@pytest.mark.parametrize(
    "heading",
    "Dilution Ratio;DF;Dil. Factor;dilution_factor;Dilution (x);Fold dilution;稀释倍率;稀释比例;稀释倍数(倍);"
    "稀释倍数 Dilution;稀释倍数（Dilution factor）;稀釋倍數;样品稀释倍数*;Dilution factor:".split(
        ";"
    ),
)
def test_headings_of_the_dilution(read, heading):
    (row,) = clear(read(f"file|type|{heading}", "a|sample|10"))
    assert (row.dilution, row.extract_dilution) == (10, 1)


@pytest.mark.parametrize("heading", ["extract_dilution", "Dilution (extract)", "提取液稀释倍数"])
def test_the_extracts_dilution_is_not_the_specimens(read, heading):
    (row,) = clear(read(f"file|type|{heading}|dilution", "a|sample|1:5|2"))
    assert (row.dilution, row.extract_dilution) == (2, 5)


@pytest.mark.parametrize(
    ("headings", "cells", "mass", "volume"),
    [
        ("Sample Weight (mg)", "20", 20, None),
        ("称样量/g", "0.02", 20, None),
        ("样品重量（克）", "0.02", 20, None),
        ("mass_g", "0.02", 20, None),
        ("Weight, mg", "20", 20, None),
        ("称样量", "20", 20, None),
        ("mass_mg", "0,02 g", 20, None),
        ("取样量(mL)", "0.5", None, 0.5),
        ("取样量", "500 µL", None, 0.5),
        ("取样量|单位", "0.5|mL", None, 0.5),
        ("Sample volume [uL]", "500", None, 0.5),
        ("称样量(mg)|定容体积(mL)", "20|10", 20, 10),
        ("Sample mass (g)|Final volume (µL)", "0.02|100", 20, 0.1),
        ("mass (mg)|Sample volume (mL)|Final volume (mL)", "|0.5|", None, 0.5),
    ],
)
def test_mass_and_volume(read, headings, cells, mass, volume):
    (row,) = clear(read(f"file|type|{headings}", f"a|sample|{cells}", unit="ng/mg"))
    assert (row.mass_mg, row.volume_ml) == (mass, volume)


def test_a_final_volume_is_not_the_specimens(read):
    head, level = "file|type|conc|定容体积(mL)", "c|calibrator|5|0.1"
    sheet = read(head, level, "a|sample||0.1")
    assert (each(sheet, "volume_ml"), sheet.unused_columns) == ([None, None], ("定容体积(mL)",))
    assert questioned(read(head, level, "a|sample||0.2"), "no amount was corrected") == ["a"]


@pytest.mark.parametrize(("heading", "volume"), [("Sample volume", 1), ("Final volume", None)])
def test_a_weighed_liquid_does_not_become_a_content(read, heading, volume):
    head = f"file|type|conc|Sample weight (g)|{heading} (mL)"
    sheet = read(head, "c|calibrator|5||1", "a|sample||1.05|1")
    assert (each(sheet, "mass_mg")[1], each(sheet, "volume_ml")[1]) == (None, volume)
    assert questioned(sheet, "was not used") == ["a"]


def test_a_weighing_made_up_to_a_solution_is_a_content(read):
    head = "file|type|conc|Sample weight (mg)|Final volume (mL)"
    rows = clear(read(head, "c|calibrator|5", "a|sample||20|10", unit="mg/mL"))
    assert (rows[1].mass_mg, rows[1].volume_ml) == (20, 10)


def test_the_standards_terms_give_a_content_whatever_the_controls_have(read):
    head = "file|type|conc|称样量(g)|定容体积(mL)"
    rows = clear(read(head, "c|calibrator|5||10", "a|sample||0.02|10", unit="mg/mL"))
    assert (rows[1].mass_mg, rows[1].volume_ml) == (20, 10)


def test_a_data_systems_volume_makes_no_content(read):
    sheet = read("file|type|Sample weight (g)|Volume", "b|blank||5", "a|sample|1.05|5")
    assert (each(sheet, "volume_ml"), questioned(sheet, "was not used")) == ([None, None], ["a"])


def test_what_blanks_get_too_is_no_standard_addition(read):
    sheet = read("file|type|加入量", "b|blank|10", "a|sample|10")
    assert (each(sheet, "additions"), sheet.unused_columns) == ([{}, {}], ("加入量",))


def test_the_points_of_a_curve_are_no_curves(read):
    sheet = read("file|type|conc|曲线", *(f"c{n}|cal|{n}|S{n}" for n in (1, 2, 3)), "a|sample")
    assert (set(each(sheet, "curve")), sheet.unused_columns) == ({""}, ("曲线",))


def test_a_later_aliquot_with_a_name_of_its_own_is_not_continued(read):
    rows = ["a|sample|A|x|1", "b|sample||x|2", "c|sample||y|3"]
    assert each(read("file|type|sample|Sample Name|aliquot", *rows), "sample") == ["A", "A", "y"]


def test_a_weight_without_a_unit_is_questioned(read):
    sheet = read("file|type|Sample Wt", "b|blank|0", "a|sample|10", unit="ng/mg")
    assert (each(sheet, "mass_mg"), questioned(sheet, "states no unit")) == ([None, 10], ["a"])


@pytest.mark.parametrize(
    ("headings", "cells", "levels"),
    [
        ("浓度/(μg·mL⁻¹)", "0.05", (50, 50)),
        ("Conc mg/L", "0.05", (50, 50)),
        ("concentration", "0.05 mcg/mL", (50, 50)),
        ("concentration|Units", "0.05|ppm", (50, 50)),
        ("浓度|单位", "0.05|微克/毫升", (50, 50)),
        ("吗啡浓度(ng/mL)|codeine conc", "5|7", (5, 7)),
        ("浓度(吗啡)|concentration:codeine (ug/mL)", "5|7", (5, 7000)),
        ("Morphine (ng/mL)|Codeine", "5|7", (5, 7)),
        ("加标量", "5", (5, 5)),
    ],
)
def test_levels_come_in_the_methods_unit(read, headings, cells, levels):
    (row,) = clear(read(f"file|type|{headings}", f"a|spike|{cells}"))
    assert (row.level("morphine"), row.level("codeine")) == levels


def test_a_unit_may_be_an_organisation(read):
    sheet = read("file|type|浓度|单位", "a|qc|5|本实验室", "b|sample||市公安局")
    assert (sheet.injections[0].level("codeine"), sheet.unused_columns) == (5, ("单位",))


def test_columns_that_were_not_used_are_listed(read):
    sheet = read(
        "序号|file|type|Vial|Body weight (kg)|Calc. conc.|note: dilution of stock|empty||Inj Vol|来源",
        "1|b|blank|1|||100||x|5|",
        "2|a|sample|2|70|12.5||/||5|市局",
    )
    assert not sheet.doubts
    assert sheet.unused_columns == (
        *("序号", "Vial", "Body weight (kg)", "Calc. conc.", "note: dilution of stock"),
        *("(I)", "Inj Vol", "来源"),
    )


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        *(
            (heading, "|70|82")
            for heading in ("Patient weight", "Weight (kg)", "重复次数", "Folder")
        ),
        *(
            (heading, "95||")
            for heading in ("Recovery (%)", "LOD (ng/mL)", "工作液浓度", "加标体积")
        ),
        ("Creatinine (mg/dL)", "|120|80"),
        ("morphine", "49|80|12"),
        ("Volume", "5|5|5"),
        ("内标体积", "10|10|10"),
        ("Diluent", "|water|water"),
        ("Item", "|1|1"),
        ("ID", "1|2|3"),
    ],
)
def test_a_column_that_only_looks_as_if_it_mattered(read, heading, cells):
    rows = ["c|calibrator|50", "a|sample|", "b|sample|"]
    filled = (f"{row}|{cell}" for row, cell in zip(rows, cells.split("|"), strict=True))
    sheet = read(f"file|type|conc|{heading}", *filled)
    assert (sheet.unused_columns, sheet.doubts) == ((heading,), ())
    assert [(i.sample, i.volume_ml) for i in sheet.injections[1:]] == [("a", None), ("b", None)]


def test_a_specimen_may_be_a_matrix(read):
    rows = clear(read("file|type|Specimen", "a|sample|blood", "b|sample|blood"))
    assert [(row.sample, row.matrix) for row in rows] == [("a", "blood"), ("b", "blood")]


def test_an_analytes_name_is_not_taken_for_a_unit_or_a_heading(read):
    analytes = [{"name": "penicillin G", "rt": 2}, {"name": "a", "rt": 3}]
    (row,) = clear(read("file|type|conc:penicillin G|conc:a", "q|qc|1|2", analytes=analytes))
    assert row.levels == {"penicillin G": 1, "a": 2}


def test_a_studys_columns_are_passed_on(read):
    (row,) = clear(read("file|type|基质来源|added|time|set", "a|blank|donor 1|none|24 h|/"))
    assert row.extra == {"type": "blank", "source": "donor 1", "added": "none", "time": "24 h"}


@pytest.mark.parametrize(
    ("heading", "on_control", "on_sample"),
    [
        ("二次稀释", "", "5"),
        ("Second dilution", "", "1:5"),
        ("Dil Factor", "1", "5"),
        ("进样前稀释", "", "5"),
        ("Calculated dilution", "", "5"),
        ("Measured weight (mg)", "", "10"),
        ("Multiplier", "1", "2"),
        ("WghtToVol", "0", "2"),
        ("校正因子", "", "0.8"),
        ("Wet tissue weight", "", "250"),
        ("Portion (g)", "", "2"),
        ("复溶体积", "100", "200"),
        ("ISTD Amt", "1", "2"),
        ("内标浓度", "50", "100"),
        ("CONC_B", "50", ""),
        ("Omit", "bad injection", ""),
        ("Include", "no", "yes"),
        ("是否参与计算", "否", "是"),
    ],
)
def test_a_heading_that_bears_on_the_result_is_refused(read, heading, on_control, on_sample):
    rows = [f"c|calibrator|5||{on_control}", f"a|sample||2|{on_sample}"]
    with pytest.raises(InputError, match=re.escape(f'column "{heading}"')):
        read(f"file|type|conc|dilution|{heading}", *rows)
    sheet = read(f"file|type|conc|dilution|note: {heading}", *rows)
    assert sheet.unused_columns == (f"note: {heading}",)


@pytest.mark.parametrize(
    "lines",
    [
        [
            "Bracket Type=4",
            "Sample Type|File Name|Sample ID|Level|Inj Vol|Sample Wt|Sample Vol|ISTD Amt|Dil Factor",
            *("Std Bracket|c|1|L1|10|0|0|0|1", "Unknown|a|1||10|0|0|0|5"),
        ],
        [
            "Sample Name|Sample Type|Data File|Level#|Inj. Volume|Sample Amt.|Dil. Factor|ISTD Amt.",
            *("c|Calibration|c.lcd|L1|1|1|1|1", "a|0:Unknown|a.lcd|0|1|1|5|1"),
        ],
        [
            "Name|Type|Level|File|Weight|Dilution|IntStd",
            *(
                "c|Calibration Standard|L1|c|1.0000|1.0000|1.0000",
                "a|Unknown||a|1.0000|5.0000|1.0000",
            ),
        ],
        [
            "% header=SampleName|Type|Level|OutputFile|DilutFact|WghtToVol|SmplInjVol",
            *("c|QC|L1|c|1|0|5", "a|Unknown||a|5|0|5"),
        ],
    ],
    ids=["Xcalibur", "LabSolutions", "weights of one", "Analyst"],
)
def test_a_data_systems_defaults_are_no_weights(read, lines):
    sheet = read(*lines, levels={"L1": 2}, unit="ng/mg")
    control, case = sheet.injections
    assert (control.level("codeine"), case.sample, case.dilution) == (2, "a", 5)
    assert (case.mass_mg, case.volume_ml, sheet.doubts) == (None, None, ())


@workbooks
def test_a_header_of_two_rows(read, save):
    rows = [
        ["进样记录"],
        ["文件名", "类型", "浓度(μg/mL)", "", "称样量"],
        ["", "", "吗啡", "codeine", "(g)"],
        ["c", "校准", 0.5, 2, 0.02],
        ["d", "校准", 1, "", ""],
    ]
    merged = [(0, 0, 0, 4), (1, 2, 0, 0), (1, 2, 1, 1), (1, 1, 2, 3), (4, 4, 2, 3)]
    first, second = clear(read(save(rows, merged)))
    assert (first.levels, first.mass_mg) == ({"morphine": 500, "codeine": 2000}, 20)
    assert (second.levels, second.row) == ({"morphine": 1000, "codeine": 1000}, 5)


# Cells


@pytest.mark.parametrize(
    "cell",
    "10;1:10;1→10;1:10 (v/v);DF10;"
    "1：10;1/10;1 : 10;×10;x10;10X;*10;10倍;稀释10倍;10-fold;1 in 10;1+9;2:20;01:10:00;10,0".split(
        ";"
    ),
)
def test_a_tenfold_dilution(read, cell):
    assert clear(read("file|type|dilution", f"a|sample|{cell}"))[0].dilution == 10


@pytest.mark.parametrize(
    "cell", ["10:1", "10%", "10-Jan", "1月10日", "2x5", "0:5", "5 mL", "#REF!"]
)
def test_a_dilution_that_is_not_understood(read, cell):
    with pytest.raises(InputError, match="row 2: dilution"):
        read("file|type|dilution", f"a|sample|{cell}")


@pytest.mark.parametrize(
    ("headings", "cells", "words"),
    [
        ("dilution", "0.1", "may mean 1:10"),
        ("dilution", "1:1", "twofold"),
        ("备注", "稀释10倍后进样", "no dilution was applied"),
        ("dilution|Comment", "|diluted 1:5", "no dilution was applied"),
        ("备注", "10倍", "no dilution was applied"),
        ("备注", "进样失败，作废", "still counts"),
        ("是否稀释", "是", "no dilution was applied"),
        ("concentration", "50", "a sample has a level"),
        ("sample", "3-Mar", "made a date"),
        ("sample|案件编号", "S1|2.02403E+11", "case number"),
        ("Comment", "1:10", "no dilution was applied"),
        ("Comment", "x10", "no dilution was applied"),
        ("Comment", "DF=2.5", "no dilution was applied"),
        ("sample", "S1_dil10", "no dilution was applied"),
        ("Sample Name", "S1 10x", "no dilution was applied"),
        ("Sample weight (g)", "1.02", "was not used"),
    ],
)
def test_a_cell_that_is_questioned(read, headings, cells, words):
    assert questioned(read(f"file|type|{headings}", "b|blank", f"a|sample|{cells}"), words) == ["a"]


@pytest.mark.parametrize(
    ("heading", "cell"), [("Vial", "1:10"), ("Comment", "do not discard"), ("acquired", "10:30")]
)
def test_a_cell_that_raises_no_question(read, heading, cell):
    sheet = read(f"file|type|{heading}", f"a|sample|{cell}")
    assert (sheet.unused_columns, sheet.doubts) == ((heading,), ())


def test_a_time_that_cannot_be_read_beside_others(read):
    sheet = read("file|type|acquired", "b|blank|2024-05-13 14:30", "a|sample|yesterday")
    assert questioned(sheet, "not a date") == ["a"]


@pytest.mark.parametrize("mark", ["同上", "〃", "ditto"])
def test_a_ditto_mark_repeats_the_cell_above(read, mark):
    rows = clear(read("file|type|sample|dilution", "a|sample|A|5", f"b|{mark}|{mark}|{mark}"))
    assert [(row.type, row.sample, row.dilution) for row in rows] == [("sample", "A", 5)] * 2


@workbooks
def test_text_that_is_struck_through_is_questioned(read, save):
    rows = [["file", "type", "exclude"], ["a", "qc", "spilt"], ["b", "sample"], ["c", "sample"]]
    assert questioned(read(save(rows, struck=[(1, 0), (2, 0)])), "struck through") == ["b"]


@pytest.mark.parametrize(
    ("comment", "words"), [("李:\n稀释5倍", "no dilution"), ("void", "counts")]
)
def test_a_comment_on_a_cell_is_a_remark(read, comment, words):
    rows = [["file", "type"], ["a", "sample"], ["b", "sample"]]
    data = styled_xlsx(rows, comments={(1, 0): "haemolysed", (2, 0): comment})
    assert questioned(read(data), words) == ["b"]


def test_calibrator_0_needs_no_level(read):
    rows = clear(read("file|type|conc", "a|Cal 0|", "b|Cal 0|5"))
    assert [row.level("codeine") for row in rows] == [0, 5]


def test_a_concentration_step_can_be_said(read):
    assert clear(read("file|type|dilution", "a|sample|×0.5"))[0].dilution == 0.5


@workbooks
def test_number_formats_and_merged_cells(read, save):
    rows = [
        ["file", "type", "sample", "aliquot", "dilution", "concentration", "acquired"],
        ["a", "sample", (7, "000"), 1, (0.1, "# ?/??"), "", (45413.5, "yyyy-mm-dd hh:mm")],
        ["b", "", "", 2, ""],
        ["c", "sample", (2024012, '"S-"0000\\-000'), 1, (70 / 1440, "h:mm")],
        ["d", "sample", 202403010001, 1, (10, '0"倍"')],
        ["e", "sample", (1.1, "0.00"), 1, (2.25, "0.0_ ")],
        ["f", "qc", "", "", "", (0.42, "0%")],
    ]
    sheet = read(save(rows, [(1, 2, c, c) for c in (1, 2, 4)]), unit="%")
    assert each(sheet, "sample") == ["007", "007", "S-2024-012", "202403010001", "1.10", "f"]
    assert each(sheet, "dilution") == [10, 10, 10, 10, 2.25, 1]
    assert clear(sheet)[-1].level("codeine") == 42
    assert sheet.injections[0].acquired == datetime(2024, 5, 1, 12)


@pytest.mark.parametrize("mark", ["无", "/", "none", "-", "—", "N/A", "／", "\\"])
def test_placeholders_are_empty(read, mark):
    head = "file|type|sample|aliquot|conc|dilution|mass_mg|剔除|matrix|curve|案件编号|acquired|备注"
    with_marks = read(head, *("|".join([file, "sample", *[mark] * 11]) for file in "ab"))
    assert clear(with_marks) == read(head, "a|sample", "b|sample").injections


@pytest.mark.parametrize(
    ("kind", "cells"),
    [
        ("qc", "QC-L;QC_High;LQC;QC 2;QCM1;Low QC;质控低;低浓度质控;质控(高);质控样品-中;QC LLOQ"),
        ("blank", "Zero;零点样品;Blank 2;空白1;Blank+IS;空白(Blank);Double Blank;双空白"),
        ("calibrator", "Cal 1;CAL-7;校准3;标曲1;Cal L2"),
        ("sample", "Sample 12;检材1;樣品;Specimen"),
    ],
)
def test_types(read, kind, cells):
    level = "5" if kind in ("qc", "calibrator") else ""
    rows = clear(read("file|type|conc", *(f"{c}.d|{c}|{level}" for c in cells.split(";"))))
    assert [row.type for row in rows] == [kind] * len(cells.split(";"))
    assert [row.file for row in rows if row.double_blank] == ["Double Blank.d", "双空白.d"] * (
        kind == "blank"
    )


def test_numbered_standards_at_several_levels_are_calibrators(read):
    series = read("file|type|conc", "w|standard|2", *(f"c{n}|Std {n}|{n}" for n in (1, 2, 3)))
    assert each(series, "type") == ["standard", *["calibrator"] * 3]
    assert each(read("file|type|conc", "a|Std 1|5", "b|Std 2|5"), "type") == ["standard"] * 2


def test_a_type_may_name_its_level(read):
    sheet = read(
        "file|type", "a|QC-L", "b|质控高", "c|Cal 2", levels={"QC-L": 3, "高": 80, "2": 10}
    )
    assert [row.level("codeine") for row in clear(sheet)] == [3, 80, 10]


@pytest.mark.parametrize(
    "footer",
    [
        "|合计||3",
        "合计|3针",
        "Total|3",
        "|Total",
        "检验人：张三||复核人：李四",
        "Reviewed by:|JS",
        "4",
        "以下空白",
    ],
)
def test_a_total_row_is_no_injection(read, footer):
    assert each(read("No.|file|type|dilution", "1|total|sample", footer), "file") == ["total"]


@pytest.mark.parametrize("remark", ["备注：a 稀释5倍", "单位：μg/mL"])
def test_a_remark_outside_the_table_is_questioned(read, remark):
    assert questioned(read(remark, "file|type|conc", "q|qc|5", "a|sample"), "outside") == ["a"]


def test_a_level_that_is_not_this_analytes(read):
    head = "file|type|concentration|concentration:codeine"
    rows = clear(read(head, "a|calibrator|5|-", "b|calibrator|10|100"))
    assert [(r.level("morphine"), r.level("codeine")) for r in rows] == [(5, None), (10, 100)]
    assert rows[0].absent == {"codeine"}
    assert read(head, "a|calibrator|5|-", "b|calibrator|10|").injections[0].absent == {"codeine"}
    sheet = read(head, "a|calibrator|5|", "b|calibrator|10|100")
    assert questioned(sheet, "concentration:codeine") == ["a"]
    assert sheet.injections[0].level("codeine") == 5


def test_standard_addition(read):
    rows = clear(
        read(
            "file|type|sample|标准加入量(µg/mL)|added:codeine", "a|sample|S|0|", "b|sample|S|0.1|7"
        )
    )
    assert [(r.added("morphine"), r.added("codeine"), r.levels) for r in rows] == [
        (0, 0, {}),
        (100, 7, {}),
    ]


def test_matrices_and_curves_are_spelt_alike(read):
    sheet = read(
        "文件名|类型|样品类型|浓度|曲线",
        *(
            "s|标准|甲醇|5|",
            "c|校准|空白全血|5|Day 1",
            "u|校准|Urine|5|b",
            "a|检材|心血||day 1",
            "b|检材|urine||B",
        ),
    )
    assert each(sheet, "matrix") == ["", "空白全血", "Urine", "空白全血", "Urine"]
    assert [row.curve for row in clear(sheet)] == ["", "Day 1", "b", "Day 1", "b"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("acquired", "2024-05-13 14:30"),
        ("Acq. Date-Time", "5/13/2024 2:30 PM"),
        ("进样时间", "2024年5月13日 下午2:30"),
        ("Injection date|Injection time", "13.05.2024|14:30:00"),
    ],
)
def test_the_time_of_injection(read, headings, cells):
    (row,) = clear(read(f"file|type|{headings}", f"a|blank|{cells}"))
    assert row.acquired == datetime(2024, 5, 13, 14, 30)


def test_a_specimens_time_of_collection_is_not_the_injections(read):
    sheet = read("file|type|采集时间", "b|blank|", "a|sample|2024-05-13 14:30")
    assert (each(sheet, "acquired"), sheet.unused_columns) == ([None, None], ("采集时间",))


def test_unequal_injection_volumes_are_questioned_without_an_internal_standard(read):
    sheet = read("file|type|conc|Inj Vol", "c|spike|5|2", "a|sample||2", "b|sample||10")
    assert questioned(sheet, "external standard") == ["b"]


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        (["file|type|conc|unit", "a|qc|1|ng/mg"], "row 2.*ng/mg cannot be converted"),
        (["file|type|conc|unit", "a|qc|1|ug/mL", "b|qc|2|"], "row 3: the unit is empty"),
        (["file|type|conc (ng/mL)|unit", "a|qc|1|ug/mL"], "row 2.*Keep one"),
        (["file|type|conc", "a|qc|42%"], "% cannot be converted"),
        (["file|type|称样量(两)", "a|sample|2"], 'unit "两"'),
        (["file|type|dilution|dilution", "a|sample|2|3"], "Keep one"),
        (["file|type|Subject ref", "a|sample|S", "b|sample|S"], 'Did you mean "sample"'),
        (["file|type|sample", "a|sample|S", "b||S"], "row 3: the type is empty"),
        (["file|type", "a|sample", "End blank|blnak"], 'row 3.*Did you mean "blank"'),
        (["file|type", "a|sample", "Kept at 4 °C"], 'row 3.*"Note:"'),
        (["file|type|mass_mg", "a|sample|20"], "row 2: a content needs"),
    ],
)
def test_a_faulty_sheet(read, lines, words):
    with pytest.raises(InputError, match=words):
        read(*lines)


# Samples


@pytest.mark.parametrize(
    "heading", ["案件编号", "Case No.", "Lab #", "Accession Number", "Specimen ID", "标本号"]
)
def test_headings_of_the_sample(read, heading):
    lines = ["a|sample|S1|1", "b|sample|S1|2", "c|sample|S2|1"]
    rows = clear(read(f"file|type|{heading}|aliquot", *lines))
    assert [(row.sample, row.case_number) for row in rows] == [("S1", ""), ("S1", ""), ("S2", "")]


@pytest.mark.parametrize(
    "headings", ["case_number|aliquot", "Case No.|vial", "案件编号|aliquot|sample"]
)
def test_a_case_number_that_is_no_samples_name(read, headings):
    sheet = read(f"file|type|{headings}", "blood|sample|K|1", "urine|sample|K|2")
    assert [(i.sample, i.case_number) for i in sheet.injections] == [("blood", "K"), ("urine", "K")]


def test_runs_that_only_a_case_number_joins_are_questioned(read):
    sheet = read("file|type|案件编号", "a|sample|K", "b|sample|K", "c|sample|L")
    assert (each(sheet, "sample"), questioned(sheet, "one sample")) == (["K", "K", "L"], ["a", "b"])


def test_the_case_number_and_the_client(read):
    rows = clear(
        read("file|type|案件编号|样品编号|委托单位", "a|sample|K-1|S1|市局", "b|sample||S1|")
    )
    assert [(r.sample, r.case_number, r.client) for r in rows] == [("S1", "K-1", "市局")] * 2


@pytest.mark.parametrize(
    ("headings", "cells", "names"),
    [
        ("案件编号|检材编号", ["K1|1", "K2|1", "K2|2"], ["K1 1", "K2 1", "2"]),
        ("案件编号|检材名称", ["K1|血液", "K1|尿液", "K2|血液"], ["K1 血液", "K1 尿液", "K2"]),
        ("sample|matrix", ["S|blood", "S|urine", "S|Urine"], ["S blood", "S urine", "S urine"]),
    ],
)
def test_one_name_in_two_cases_or_matrices_is_two_samples(read, headings, cells, names):
    sheet = read(f"file|type|{headings}", *(f"r{n}|sample|{c}" for n, c in enumerate(cells)))
    assert [row.sample for row in clear(sheet)] == names


def test_only_a_name_that_the_user_gave_joins_two_runs(read):
    files = [
        "caseA/01.mzML",
        "caseB\\01.mzML",
        "02.mzML",
        "x.cdf",
        "x.mzML",
        "a.wiff#S",
        "b.wiff#S",
    ]
    names = each(read("file|type", *(f"{file}|sample" for file in files)), "sample")
    assert names == ["caseA/01", "caseB/01", "02", "x.cdf", "x.mzML", "a.wiff#S", "b.wiff#S"]
    sheet = read("file|type|sample", "P.d|sample|", "b|sample|P")
    assert (each(sheet, "sample"), questioned(sheet, "is empty")) == (["P.d", "P"], ["P.d"])


def test_a_name_that_is_only_a_description_is_questioned(read):
    sheet = read("file|type|检材名称", "b|blank|", "a|sample|血液", "c|sample|血液")
    assert questioned(sheet, "count as one sample") == ["a", "c"]


@pytest.mark.parametrize("name", ["2.02403E+11", "2,02403E+11", "2E+11", "#####", "#REF!", "??12"])
def test_an_id_that_a_spreadsheet_mangled(read, name):
    head, first = "file|type|sample|aliquot", f"a|sample|{name}|1"
    sheet = read(head, first, f"b|sample|{name}|2", "c|sample|C|1")
    assert (each(sheet, "sample"), questioned(sheet, "damaged")) == ([name, name, "C"], ["a", "b"])
    with pytest.raises(InputError, match=f"row 2.*{re.escape(name)}.*several samples"):
        read(head, first, f"b|sample|{name}|1")


@workbooks
def test_an_id_of_more_digits_than_a_workbook_keeps(read, save):
    sheet = read(save([["file", "type", "sample"], ["a", "sample", 320101202403010000]]))
    assert questioned(sheet, "shortened") == ["a"]


@pytest.mark.parametrize(
    ("one", "other"), [("Case-A", "case-a"), ("Case A", "Case–A"), ("007", "7")]
)
def test_ids_that_hardly_differ_are_one_sample_if_the_aliquots_say_so(read, one, other):
    head, first = "file|type|sample|aliquot|case_number", f"a|sample|{one}|1|K1"
    sheet = read(head, first, f"b|sample|{other}|2")
    assert (each(sheet, "sample"), questioned(sheet, "of one sample")) == ([one, one], ["a", "b"])
    sheet = read(head, first, f"b|sample|{other}|1")
    assert (each(sheet, "sample"), questioned(sheet, "different")) == ([one, other], ["a", "b"])
    assert [i.sample for i in clear(read(head, first, f"b|sample|{other}|1|K2"))] == [one, other]


@pytest.mark.parametrize(
    ("heading", "cells", "names"),
    [
        ("案件编号", ("K1", "K2"), ["S", "S"]),
        ("matrix", ("血液", "全血"), ["S", "S"]),
        ("matrix", ("blood", "urine"), ["S blood", "S urine"]),
    ],
)
def test_aliquots_that_differ_in_case_or_matrix(read, heading, cells, names):
    rows = (f"r{n}|sample|S|{n}|{cell}" for n, cell in enumerate(cells, 1))
    sheet = read(f"file|type|sample|aliquot|{heading}", *rows)
    assert (each(sheet, "sample"), questioned(sheet, "aliquots of")) == (names, ["r1", "r2"])


def test_ids_that_only_look_alike(read):
    names = ["1-11", "11-1", "111", "1.01", "1.1", "A+", "A-", "10", "1"]
    sheet = read("file|type|sample", *(f"r{n}|sample|{name}" for n, name in enumerate(names)))
    assert [row.sample for row in clear(sheet)] == names


def test_a_later_aliquot_without_an_id_continues_the_sample_above(read):
    rows = ["a|sample|A|1|10", "b|sample|||", "c|sample||2|", "d|sample|B|1|"]
    sheet = read("file|type|sample|aliquot|dilution", *rows)
    assert [(i.sample, i.aliquot, i.dilution) for i in sheet.injections] == [
        *(("A", "1", 10), ("A", "1", 10), ("A", "2", 10), ("B", "1", 1))
    ]
    assert questioned(sheet, "merged cells") == ["b", "c"]


@pytest.mark.parametrize("aliquots", [("", ""), ("1", "2")])
def test_any_other_row_without_an_id_is_a_sample_of_its_own(read, aliquots):
    rows = ["a|sample|A|1|10", f"b|sample||{aliquots[0]}|", f"c|sample||{aliquots[1]}|"]
    sheet = read("file|type|sample|aliquot|dilution", *rows)
    assert (each(sheet, "sample"), each(sheet, "dilution")) == (["A", "b", "c"], [10, 1, 1])
    assert questioned(sheet, "a sample of its own") == ["b", "c"]


def test_a_merged_dilution_saved_as_csv(read):
    head = "file|type|sample|aliquot|dilution"
    assert questioned(read(head, "a|sample|A|1|10", "b|sample|A|2|"), "merged cells") == ["b"]
    clear(read(head, "a|sample|A|1|10", "b|sample|A|1|"))


def test_a_merged_mass_saved_as_csv(read):
    sheet = read(
        "file|type|sample|aliquot|mass_mg", "a|sample|A|1|10", "b|sample|A|2|", unit="ng/mg"
    )
    assert questioned(sheet, "no mass or volume") == ["b"]


def test_the_rows_numbers_name_no_sample(read):
    sheet = read("编号|file|type|案件编号", "1|b|blank|", "2|a|sample|K", "3|c|sample|K")
    assert (each(sheet, "sample"), sheet.unused_columns) == (["b", "K", "K"], ("编号",))


def test_a_second_column_may_name_what_the_first_leaves_out(read):
    rows = ["a|sample|A||1", "b|sample||B|2", "c|sample||B|1"]
    sheet = read("file|type|sample|Sample Name|aliquot", *rows)
    assert [row.sample for row in clear(sheet)] == ["A", "B", "B"]
