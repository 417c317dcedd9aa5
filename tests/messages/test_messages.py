"""A message is English to programs, and Chinese on request, wherever it has travelled."""

import copy
import errno
import json
import pickle
import re

import pytest

from pipeline import InputError, load_batch
from pipeline.errors import suggest
from pipeline.files.yaml_file import read_yaml
from pipeline.messages import as_text, cause, in_language, joined, quoted
from pipeline.validation.study import load_study
from pipeline.validation.template import write_empty_study
from tests.bench import controls, sample
from tests.messages.chinese import english_in


def chinese(error):
    return in_language(str(error), "zh")


@pytest.mark.parametrize("carry", [copy.deepcopy, lambda e: pickle.loads(pickle.dumps(e))])
def test_an_error_keeps_both_languages_on_its_way(carry):
    error = carry(InputError("a.csv: " + suggest("blnk", ["blank"]), "plain"))
    assert json.dumps(error.problems) == json.dumps(['a.csv: Did you mean "blank"?', "plain"])
    assert chinese(error) == "a.csv: 是否应为“blank”？\nplain"


def test_users_text_is_neither_a_template_nor_translated():
    said = joined([quoted("{0} {word}"), "access is denied"])
    assert as_text(said).zh == "“{0} {word}”、access is denied"


def test_the_systems_and_libraries_english_stays_out_of_the_chinese():
    full = as_text(cause(OSError(errno.ENOSPC, "No space left on device")))
    assert (full.en, full.zh) == ("No space left on device", "磁盘已满")
    odd = as_text(cause(KeyError("it has no such thing")))
    assert "no such thing" in odd.en
    assert "KeyError" in odd.zh
    assert not english_in(odd.zh)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a: b: c", "此处不应出现冒号"),
        ('a: "D:\\qc\\x"', "反斜杠"),
        ('a: "open', "不成对"),
        ("a: [1, 2\nb: 3", "缺少逗号或右括号"),
        ("a:\n  - 1\n b: 2", "层级不符"),
        ("a:\n\tb: 1", "制表符"),
        ("a: *BLK*", "须加引号"),
        ("a: 1\na: 2", "重复出现"),
        ("a: 1\n---\nb: 2", "不符合 YAML 语法"),
        ("a: \x07", "不是 YAML 文件"),
    ],
)
def test_faults_of_yaml(tmp_path, text, said):
    (tmp_path / "m.yaml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError) as raised:
        read_yaml(tmp_path / "m.yaml")
    assert said in chinese(raised.value)
    assert not english_in(chinese(raised.value))


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"analyte": {"rt": -1}}, "method.yaml，analytes，“drug”，rt：应大于 0（现为“-1”）。"),
        ({"analyte": {"rt": "3 min"}}, "“3 min”不是数字"),
        ({"analyte": {"rt": "inf"}}, "应为有限的数值"),
        ({"analyte": {"name": ""}}, "第 1 项，name：不能为空"),
        ({"analyte": {"range": [1, 2, 3]}}, "至多只能有 2 项"),
        ({"analyte": {"ions": ["150>x"]}}, "无法将“150>x”识别为离子"),
        ({"identification": {"min_ions": 1.5}}, "应为整数"),
        ({"unit": ["ng"]}, "应为文字"),
        ({"analytes": []}, "至少应有 1 项"),
        ({"detektion": "ms"}, "是否应为“detection”？"),
        ({"rules": "ga-t-190"}, "不是内置判定规则"),
    ],
)
def test_faults_of_a_method(bench, change, said):
    with pytest.raises(InputError) as raised:
        bench.write([*controls(), sample()], bench.method(**change))
    assert said in chinese(raised.value)
    assert not english_in(chinese(raised.value))
    assert str(raised.value).isascii()


def test_faults_of_a_sheet(bench):
    bench.write([sample()], bench.method())
    (bench.folder / "sequence.csv").write_text(
        "文件,类型,浓度,稀释倍数,浓缩因子\na,校准点,,,\nb,检才,,,\nc,质控,-1,,\nd,检材,,十,\n"
        "d,检材,,0,3\n,检材,,,\n",
        encoding="gbk",
    )
    with pytest.raises(InputError) as raised:
        load_batch(bench.folder)
    lines = chinese(raised.value).split("\n")
    assert {int(n) for line in lines for n in re.findall(r"^sequence.csv 第 (\d) 行：", line)} == {
        *range(2, 8)
    }
    assert not english_in(chinese(raised.value))


@pytest.mark.parametrize("standard", ["sf-t-0063", "ws-t-514"])
def test_an_empty_study_differs_only_in_its_comments_and_name(tmp_path, standard):
    english, other = (
        write_empty_study(tmp_path / lang, standard, "quantitative", 10, 1000, lang)[0]
        for lang in ("en", "zh")
    )
    assert not english_in(other.read_text(encoding="utf-8"))
    assert load_study(other).model_copy(update={"name": "new study"}) == load_study(english)
