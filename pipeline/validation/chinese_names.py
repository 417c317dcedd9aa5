"""The Chinese names of a study's analytes and of its matrix."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.files.yaml_file import read_yaml
from pipeline.inputs.library import built_in, locate
from pipeline.inputs.method import Method
from pipeline.inputs.method_ions import entries
from pipeline.text import Text
from pipeline.validation.study import Study

_COMMON = {
    "6-acetylmorphine": "O⁶-单乙酰吗啡",
    "alprazolam": "阿普唑仑",
    "amphetamine": "苯丙胺",
    "benzoylecgonine": "苯甲酰爱康宁",
    "caffeine": "咖啡因",
    "clonazepam": "氯硝西泮",
    "cocaine": "可卡因",
    "codeine": "可待因",
    "diazepam": "地西泮",
    "estazolam": "艾司唑仑",
    "ethanol": "乙醇",
    "etomidate": "依托咪酯",
    "fentanyl": "芬太尼",
    "ketamine": "氯胺酮",
    "methadone": "美沙酮",
    "methamphetamine": "甲基苯丙胺",
    "morphine": "吗啡",
    "naloxone": "纳洛酮",
    "norketamine": "去甲氯胺酮",
    "tramadol": "曲马多",
    "troponin I": "肌钙蛋白 I",
}
_MATRICES = {
    "blood": "血液",
    "wholeblood": "全血",
    "plasma": "血浆",
    "serum": "血清",
    "urine": "尿液",
    "hair": "毛发",
    "oralfluid": "唾液",
    "saliva": "唾液",
    "liver": "肝",
}


def matrix_name(matrix: str) -> Text:
    return Text(matrix, _MATRICES.get(fold(matrix), matrix))


def chinese_names(study: Study, home: Path, methods: Sequence[Method]) -> dict[str, str]:
    """By folded name. The study's own come first, then its methods', then the built-in ones."""
    names = dict(_COMMON)
    for method in (*built_in("methods"), *filter(None, [study.method])):
        with suppress(InputError):  # a method that a batch needs is refused where it is loaded
            for analyte in entries(read_yaml(locate("methods", method, home)), "analytes"):
                if analyte.get("name_zh"):
                    names[str(analyte.get("name"))] = str(analyte["name_zh"])
    names |= {a.name: a.name_zh for method in methods for a in method.analytes if a.name_zh}
    return {fold(name): chinese for name, chinese in (names | study.names_zh).items()}
