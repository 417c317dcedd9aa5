"""The drafted method, from simulated runs."""

import numpy as np
import pytest

from pipeline import Channel, InputError, Scan, make_trace
from pipeline.drafts.draft import draft_batch
from pipeline.drafts.standards import is_labelled
from pipeline.inputs.method_file import load_method
from pipeline.simulate.mzml import write_mzml
from tests.readers.headed import named_mzml

TIME = np.linspace(1, 3, 301)
LEVELS = (1, 3, 10, 30, 100, 20)
OTHERS = (50, 4, 80, 9, 20, 100)


def peak(rt, height, seed=0):
    noise = np.random.default_rng(seed).normal(20, 2, len(TIME))
    return 1000 * height * np.exp(-(((TIME - rt) / 0.03) ** 2) / 2) + noise


def drafted(folder, *ions, names=None, analytes=None):
    """Each ion is (q1, q3, time, its height in each run) and may end in its compound's name."""
    for run in range(len(LEVELS)):
        channels = [
            Channel(
                f"ion {n}" + "".join(f" name={own}" for own in name),
                make_trace(TIME, peak(rt, heights[run], 10 * run + n)),
                *(("mrm", q1, q3) if q3 else ("sim", q1)),
            )
            for n, (q1, q3, rt, heights, *name) in enumerate(ions)
        ]
        named_mzml(folder / f"r{run}.mzML", run, names[run] if names else "", channels)
    draft_batch(folder, analytes)
    return load_method(folder / "method.yaml").method


def times(factor, heights=LEVELS):
    return [factor * height for height in heights]


def ions_of(compounds):
    return sorted(list(compound.ions) for compound in compounds)


@pytest.mark.parametrize(
    "other",
    [
        (132.1, 69, 2.03, LEVELS),
        (132.1, 69, 2.0, OTHERS),
        (132.11, 69, 2.0, LEVELS),
        (132.1, 69, 2.0, times(0)),
    ],
    ids=["half a width later", "in other proportions", "Q1 set apart", "absent"],
)
def test_isomers_are_not_merged(tmp_path, other):
    method = drafted(tmp_path, (132.1, 43, 2, times(3)), (132.1, 30, 2, times(2)), other)
    assert ions_of(method.analytes) == sorted([["132.1>43", "132.1>30"], [f"{other[0]}>69"]])


def test_names_and_standards_from_the_instruments_method(tmp_path):
    method = drafted(
        tmp_path,
        (286.1, 165, 2, times(2), "Morphine 1"),
        (286.1, 153, 2, LEVELS, "Morphine 2"),
        (286.1, 185, 2, LEVELS, "Hydromorphone 1"),
        (289.1, 165, 2, [50] * 6, "Morphine-D3"),
        (342.2, 155, 2.5, LEVELS, "JWH-018"),
    )
    assert {a.name: (len(a.ions), a.internal_standard) for a in method.analytes} == {
        "Morphine": (2, "Morphine-D3"),
        "Hydromorphone 1": (1, "Morphine-D3"),
        "JWH-018": (1, "Morphine-D3"),
    }


def test_selected_ions_without_isotope_peaks_and_apart_from_their_standard(tmp_path):
    method = drafted(
        tmp_path,
        *(
            (mz, None, 2, times(share))
            for mz, share in ((284, 1), (285, 0.6), (286, 0.5), (256, 0.4))
        ),
        (289, None, 2, [50] * 6),
    )
    assert (ions_of(method.analytes), ions_of(method.internal_standards)) == (
        [["284", "256"]],
        [["289"]],
    )


@pytest.mark.parametrize(("names", "standards"), [(None, 0), ([f"{n}ng/mL" for n in LEVELS], 1)])
def test_being_steady_makes_a_standard_only_among_calibrators(tmp_path, names, standards):
    method = drafted(tmp_path, (150, 91, 2, LEVELS), (300, 200, 2.5, [50] * 6), names=names)
    assert len(method.internal_standards) == standards


@pytest.mark.parametrize("name", ["25-OH-D3", "Vitamin D2", "Cannabis", "2,4-D", "isoleucine"])
def test_an_analyte_is_not_a_standard_by_its_name(name):
    assert not is_labelled(name)


def scan_run(folder, spectrum, wander):
    rng = np.random.default_rng(1)
    mz, shares = np.array(sorted(spectrum.items())).T
    scans = [
        Scan(time, mz + rng.normal(0, wander, len(mz)), shares * y)
        for time, y in zip(TIME.tolist(), peak(2, 100), strict=True)
    ]
    write_mzml(folder / "run.mzML", scans=scans)


DIAZEPAM = {
    165.07: 0.1,
    221.08: 0.3,
    256.08: 1,
    257.08: 0.5,
    258.07: 0.35,
    284.07: 0.8,
    286.07: 0.3,
}


def test_a_scans_qualifiers_are_no_isotope_peaks(tmp_path):
    scan_run(tmp_path, DIAZEPAM, 0.03)
    draft_batch(tmp_path)
    method = load_method(tmp_path / "method.yaml").method
    assert (method.detection, ions_of(method.analytes)) == ("ms", [["256", "284", "221"]])


def test_accurate_masses_are_drafted_as_hrms(tmp_path):
    scan_run(tmp_path, {285.0789: 1, 286.0822: 0.17, 287.0760: 0.32}, 0.0002)
    draft_batch(tmp_path)
    method = load_method(tmp_path / "method.yaml").method
    (analyte,) = method.analytes
    assert (method.detection, analyte.traces[0].mz) == ("hrms", pytest.approx(285.0789, abs=0.001))


def test_a_formula_in_the_list_does_not_make_a_quadrupole_accurate(tmp_path):
    scan_run(tmp_path, DIAZEPAM, 0.03)
    listed = tmp_path / "list.csv"
    listed.write_text("名称,分子式,特征离子\n地西泮,C16H13ClN2O,284/256*/221\n", encoding="utf-8")
    draft_batch(tmp_path, listed)
    method = load_method(tmp_path / "method.yaml").method
    (analyte,) = method.analytes
    assert (method.detection, analyte.ions) == ("ms", ("256", "284", "221"))
    assert analyte.rt == pytest.approx(2, abs=0.01)


LAYOUTS = [
    "化合物,母离子,定量离子,定性离子\nMA,150.1,91.1,119.1\n",
    "化合物,母离子(m/z),定性离子1 (m/z),定量离子 (m/z),保留时间/min\nMA,150.1,119.1,91.1,2\n",
    "名称,母离子/(m/z),子离子/(m/z),碰撞能量/eV,保留时间(s)\nMA,150.1,119.1,10,120\n,,91.1*,20,\n注：*为定量离子\n",
    "中文名称,定性离子对,定量离子对\nMA,150.1/119.1,150.1/91.1\n,150.1/91.1,\n",
    "目标物,母离子/定量离子/定性离子\nMA,150.1/91.1/119.1\n",
    "目标物,母离子/子离子\nMA,150.1/91.1\n,150.1/119.1\n",
    'Compound,Precursor ion,Product ions,RT [min]\nMA,150.1,"119.1, 91.1*",2\n',
    "Compound;Q1;Q3;Type\nMA;150,1;119,1;Qualifier\nMA;150,1;91,1;Quantifier\n",
    "表 1 质谱参数\n化合物,离子对,,保留时间\n,母离子,子离子,(s)\nMA,150.1,91.1,120\n,,119.1,\n",
    "name,ions\nMA,150.1 > 91.1; 150.1 > 119.1\n",
]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts_of_a_list_of_analytes(tmp_path, layout):
    (tmp_path / "list.csv").write_text(layout, encoding="gbk")
    ions = (150.1, 91.1, 2, LEVELS), (150.1, 119.1, 2, times(2))
    (analyte,) = drafted(tmp_path, *ions, analytes=tmp_path / "list.csv").analytes
    assert (analyte.name, analyte.ions) == ("MA", ("150.1>91.1", "150.1>119.1"))
    assert analyte.rt == pytest.approx(2, abs=0.01)


def test_limits_are_converted_and_standards_linked(tmp_path):
    (tmp_path / "list.csv").write_text(
        "化合物,英文名称,离子对,保留时间,检出限/(ng/mL),定量限(μg/mL),内标\n"
        "甲基苯丙胺,MA,150.1>91.1,2,0.5,0.002,氘代物\n氘代物,labelled,155.1>92.1,2,-,-,-\n",
        encoding="utf-8",
    )
    method = drafted(tmp_path, (150.1, 91.1, 2, LEVELS), analytes=tmp_path / "list.csv")
    (a,) = method.analytes
    assert (a.name, a.name_zh, a.lod, a.loq, a.internal_standard) == (
        "MA",
        "甲基苯丙胺",
        0.5,
        2,
        "labelled",
    )


def test_a_faulty_list_writes_nothing(tmp_path):
    (tmp_path / "list.csv").write_text("name,ions\nMA,ninety\n", encoding="utf-8")
    with pytest.raises(InputError, match='row 2: "ninety" is not an ion'):
        drafted(tmp_path, (150.1, 91.1, 2, LEVELS), analytes=tmp_path / "list.csv")
    assert not [*tmp_path.glob("method.*"), *tmp_path.glob("sequence.*")]


def test_transitions_of_different_time_windows_are_not_one_compound(tmp_path):
    windows = {184.1: slice(75, 225), 104.1: slice(None), 86.1: slice(1, None)}
    channels = [
        Channel(f"ion {q3}", make_trace(TIME[part], peak(2, q3)[part]), "mrm", 510.4, q3)
        for q3, part in windows.items()
    ]
    named_mzml(tmp_path / "r.mzML", 0, "", channels)
    draft_batch(tmp_path)
    analytes = load_method(tmp_path / "method.yaml").method.analytes
    assert ions_of(analytes) == [["510.4>104.1", "510.4>86.1"], ["510.4>184.1"]]


def test_rows_of_one_name_and_two_times_are_not_one_compound(tmp_path):
    listed = tmp_path / "list.csv"
    listed.write_text("化合物,母离子,子离子,保留时间\nA,132.1,86,2.0\n,,69,2.4\n", encoding="utf-8")
    with pytest.raises(InputError, match=r'row 3.*"A" has two times, 2 and 2\.4'):
        drafted(tmp_path, (132.1, 86, 2, LEVELS), analytes=listed)
