"""The drafted sheet. A case sample must never be a control, nor two people's runs one sample."""

from pathlib import Path

import pytest

from pipeline.drafts.sheet import draft_rows
from pipeline.files.headers import RunHeader
from pipeline.inputs.folder_runs import FolderRun

CURVE = ["Cal 1", "Cal 2", "Cal 3"]


def rows_of(*names):
    facts = [name if isinstance(name, dict) else {"sample_name": name} for name in names]
    return draft_rows([FolderRun(Path(f"r{n}.d"), RunHeader(**f)) for n, f in enumerate(facts)])


@pytest.mark.parametrize(
    ("kind", "names"),
    [
        (
            "blank",
            "blank|BLK03|Blank blood 2|空白血液|negative control|blank after 24-0117|blank+IS",
        ),
        ("double blank", "Double blank|双空白"),
        ("solvent", "wash|MeOH|solvent blank|溶剂空白|甲醇|needle wash 2"),
        ("qc", "QC-L|HQC 2|QC sample 1|低浓度质控|40ug/mL check standard|QC_20240513"),
        ("calibrator", "Cal 4|CAL_L5|标曲6|cal 2500|calibrator 0.5 ng/mL rep2"),
        ("spike", "blank spike|空白添加样品|Spike 0.05 ng/mg|positive control"),
        ("standard", "STD|标准溶液|mixed standard"),
    ],
)
def test_the_usual_words(kind, names):
    for name in names.split("|"):
        assert rows_of(*CURVE, "24-0117", name)[-1].type == kind, name


@pytest.mark.parametrize(
    "name",
    [
        *("Calloway", "Washington", "Blankenship", "John Blank", "Cal Smith", "Spike Jones"),
        *("BLK-2024-001", "CAL-24-117", "QC240117", "STD clinic 4", "blk 2023", "A17 spike"),
        *("24-0117 wash", "17 wash", "hair wash", "Smith wash", "sample 3 blank", "blank swab"),
        *("FL22/0049 1mg/mL", "powder 2mg/mL", "B 5mg/mL", "18 1mg/mL", "diazepam 10mg"),
        *("王标准", "检材空白1", "methanol poisoning", "checkpoint 4"),
    ],
)
def test_a_case_sample_stays_one_whatever_its_name_holds(name):
    batch = [
        "0.1mg/mL",
        "0.2mg/mL",
        "0.5mg/mL",
        "17",
        "Smith blood",
        "Smith rinse",
        "powder 1mg/mL",
    ]
    *others, row = rows_of(*batch, name)
    assert (row.type, row.sample, row.level) == ("sample", name, None)
    assert [other.type for other in others] == ["calibrator"] * 3 + ["sample"] * 4


def test_a_solvent_is_the_blank_only_where_there_is_no_matrix():
    assert rows_of("MEOH BLK", "FL22/1")[0].type == "blank"
    assert rows_of("MEOH BLK", "FL22/1 blood")[0].type == "solvent"
    assert rows_of("MEOH BLK", "blank")[0].type == "solvent"


def test_what_every_name_holds_says_nothing():
    rows = rows_of("01_B2405_blank", "02_B2405_cal_5ngmL", "03_B2405_24-117")
    assert [(r.type, r.level) for r in rows] == [
        ("blank", None),
        ("calibrator", 5),
        ("sample", None),
    ]


@pytest.mark.parametrize(
    ("names", "levels"),
    [
        (["cal-0.5", "cal-5", "cal-50", "QC 30", "QC 2"], [0.5, 5, 50, 30, None]),
        (["Std 1", "Std 2", "Std 3", "Std 5"], [None] * 4),
        (["cal_011", "cal_012", "cal_013"], [None] * 3),
        (["5ng/mL Drug", "0p5 ng_mL Drug", "1,000ng/mL Drug"], [5, 0.5, 1000]),
    ],
)
def test_a_number_is_a_level_unless_it_only_counts(names, levels):
    rows = rows_of(*names)
    assert [row.level for row in rows] == levels
    assert rows[0].type == "calibrator"


def test_the_headers_type_and_level_come_before_the_name():
    curve = [
        {"sample_name": f"x{n}", "sample_type": "Calibration", "level": n}
        for n in ("2", "20", "200")
    ]
    rows = rows_of(
        *curve,
        {"sample_name": "y", "sample_type": "DoubleBlank"},
        {"sample_name": "blank", "sample_type": "Sample"},
    )
    assert [(r.type, r.level) for r in rows] == [
        *(("calibrator", level) for level in (2, 20, 200)),
        ("double blank", None),
        ("blank", None),
    ]


@pytest.mark.parametrize(
    ("first", "second", "one"),
    [
        ("FL22/009-1", "FL22/009-2", False),
        ("Zhang Wei", "Zhang Wei", False),
        ("Sample 1", "Sample 1", False),
        ("血液", "血液", False),
        ({"sample_name": "24-117", "vial": "3"}, {"sample_name": "24-117", "vial": "4"}, False),
        (
            {"sample_name": "24-117", "sample_id": "a"},
            {"sample_name": "24-117", "sample_id": "b"},
            False,
        ),
        ({"sample_name": "Li", "vial": "3"}, {"sample_name": "Li", "vial": "3"}, True),
        ("24-117", "24-117", True),
        ("A17_rep1", "A17_rep2", True),
    ],
)
def test_only_an_id_or_a_vial_joins_two_runs(first, second, one):
    rows = rows_of(first, second)
    assert (rows[0].sample == rows[1].sample) is one


def test_aliquots_and_ids():
    rows = rows_of("A17 平行1", "A17 平行2", {"sample_name": "Unknown", "sample_id": "24-9"})
    assert [(r.sample, r.aliquot) for r in rows] == [("A17", "1"), ("A17", "2"), ("24-9", "")]


def test_a_name_in_two_runs_or_a_level_outside_the_series_makes_no_control():
    others = ("王五 wash", "王五 blank", "晶体 1mg/mL", "晶体 2mg/mL", "urine 100ng/mL")
    rows = rows_of("10ng/mL", "20ng/mL", "50ng/mL", *others)
    assert [row.type for row in rows] == ["calibrator"] * 3 + ["sample"] * 5


def test_a_sample_that_is_called_blood_does_not_claim_the_blank():
    assert [row.type for row in rows_of("血", "空白血")] == ["sample", "blank"]


@pytest.mark.parametrize(
    ("names", "levels"),
    [
        ("Cal1_0.5|Cal2_5|Cal3_50", [0.5, 5, 50]),
        ("Cal1_003|Cal2_016|Cal3_040", [None] * 3),
        ("Cal1_3|Cal2_8|Cal3_13", [None] * 3),
        ("Cal 100ng|Cal 500ng|Cal 1ug", [100, 500, 1000]),
    ],
)
def test_a_level_after_a_count_or_without_a_volume(names, levels):
    assert [row.level for row in rows_of(*names.split("|"))] == levels


def test_a_dilution_from_the_name_unless_the_header_has_one():
    both = {"sample_name": "A4_2x", "dilution": 4}
    rows = rows_of("A1稀释10倍", "A2_5x", "A3_dil2", both, "24-0311X")
    assert [row.dilution for row in rows] == [10, 5, None, 4, None]
    assert "fill in the dilution" in " ".join(rows[2].notes)
    assert "the name gives another" in " ".join(rows[3].notes)
