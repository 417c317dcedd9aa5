"""The words in the cells of sequence sheets: in English, in Chinese and in vendors' lists."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import TypeVar

from pipeline.files.decode import fold
from pipeline.inputs.injection import InjectionType, Purpose

T = TypeVar("T")
CHINESE = "\u3400-\u9fff"
_SIMPLIFIED = str.maketrans(
    "檔稱樣類編號檢體濃釋數積質標準劑對單進時間線組備註髮漿雙點陽陰據託級別內",
    "档称样类编号检体浓释数积质标准剂对单进时间线组备注发浆双点阳阴据托级别内",
)


@lru_cache(maxsize=4096)
def key(text: str) -> str:
    """A word as it is looked up: punctuation and traditional characters make no difference.

    >>> key("Dil. Factor*"), key("樣品類型：")
    ('dilfactor', '样品类型')
    """
    return re.sub(r"[-–—.,:*?/()\[\]【】'’]", "", fold(text)).translate(_SIMPLIFIED)


def listed(text: str) -> list[str]:
    return [word.strip() for word in text.split(",")]


def vocabulary(words: Mapping[T, str]) -> dict[str, T]:
    """Each meaning under its own name, and under the words listed for it."""
    return {
        key(word): meaning
        for meaning, text in words.items()
        for word in (str(meaning), *listed(text))
    }


def in_each_language(text: str) -> list[str]:
    """The Chinese and the English half of `稀释倍数 Dilution`; nothing for a text in one language."""
    chinese = "".join(re.findall(f"[{CHINESE}]", text))
    other = re.sub(f"[{CHINESE}]", "", text)
    return [chinese, other] if chinese and re.search("[A-Za-z]{2}", other) else []


def meaning_of(text: str, words: Mapping[str, T]) -> T | None:
    """A text in both languages has a meaning if both halves have the same one."""
    halves = {words.get(key(half)) for half in in_each_language(text)}
    return words.get(key(text)) or (halves.pop() if len(halves) == 1 else None)


_PLACEHOLDER = re.compile(
    r"[-–—―/\\.]+|n[/.]?a\.?|none|null|nil|nan|[无無空]|暂无|不适用|\((?:none|无|空)\)"
)


@lru_cache(maxsize=4096)
def is_placeholder(cell: str) -> bool:
    """Whether a cell was filled only so as not to leave it empty."""
    return bool(_PLACEHOLDER.fullmatch(fold(cell)))


YES = frozenset(listed("1, x, ×, y, yes, true, 是, √, ✓, ✔"))
NO = frozenset(listed("0, n, no, false, 否, 不"))
NOT_EXCLUDED = NO | set(
    listed("ok, keep, include, included, 不剔除, 未剔除, 不排除, 保留, 采用, 正常")
)
DITTO = frozenset(listed('同上, 〃, ", ditto, asabove, sameasabove'))
NOT_A_LEVEL = frozenset(listed("absent, 不含, 未添加"))

DOUBLE_BLANK = "double_blank"
VENDOR_SAMPLE_TYPES = ("unknown", "analyte")
"""Programs that call a case sample this call a calibrator "Standard"."""
AMBIGUOUS_STANDARD = ("standard", "std", "标准")

_TYPES = vocabulary(
    {
        "sample": "检材, 检材样品, 样品, 样本, 未知, 未知样, 未知样品, 待测, 待测样, 待测样品, 案件, "
        "案件样品, 供试品, 试样, case, case sample, specimen, patient, unk, unknown, analyte",
        "blank": "空白, 空白样, 空白样品, 空白基质, 基质空白, 空白对照, 空白血, 空白血液, 空白尿, 空白尿液, "
        "空白毛发, 阴性对照, 阴性质控, 零点, 零点样品, 零样品, 零浓度样品, 零空白, 空白+内标, 单空白, blk, "
        "matrix blank, blank matrix, method blank, extraction blank, negative control, neg control, "
        "negative qc, neg qc, zero, zero sample, zero blank, zero calibrator, zero standard, "
        "blank+is, blank+istd, blank with is, single blank",
        DOUBLE_BLANK: "双空白, 双空白样品, 无内标空白, dbl blank, blank without is, blank no is",
        "solvent": "溶剂, 溶剂空白, 空白溶剂, 试剂空白, 样品空白, 标准溶液空白, 洗针, 冲洗, solvent blank, "
        "reagent blank, wash, rinse",
        "spike": "添加, 添加样, 添加样品, 加标, 加标样, 加标样品, 空白添加, 空白加标, 基质加标, 阳性对照, "
        "spiked, matrix spike, matrix spike dup, positive control, pos control",
        "standard": "标准, 标样, 标准品, 标准样品, 标准溶液, 标准工作溶液, 标准工作液, 标准物质, 对照品, "
        "工作溶液, 标液, std, working solution, neat standard, reference",
        "calibrator": "校准, 校准品, 校准样, 校准样品, 校准点, 校准曲线, 校正, 校正标样, 校准标样, 标曲, "
        "标准曲线, 工作曲线, 曲线, cal, calib, calibration, calibrant, cal std, calibration standard, "
        "std bracket, std clear, std update, start bracket, end bracket",
        "qc": "质控, 质控样, 质控品, 质控样品, 质量控制, 阳性质控, quality control, qc sample, control, cc, "
        "ccv, chk std, qc std, check standard, positive qc",
    }
)
_LEVEL = r"\d+(?:\.\d+)?|(?:level|l)\s*\d+|lloq|uloq|loq|low|mid|middle|med|medium|high|[lmh]|[低中高](?:浓度|值)?"
_WITH_LEVEL = (
    re.compile(
        rf"(?i)(?P<type>.+?)(?:[-_ #(]+|(?<![a-z])|(?<=qc)|(?![a-z]))(?P<level>(?:{_LEVEL})(?:[-_ ]?\d+)?)\)?"
    ),
    re.compile(rf"(?i)(?P<level>{_LEVEL})(?:[-_ ]+|(?![a-z])|(?=qc))(?P<type>.+)"),
)


@lru_cache(maxsize=256)
def split_type(cell: str) -> tuple[str, str]:
    """A type's word, and the level that was written with it. LabSolutions numbers its types.

    >>> split_type("QC-L"), split_type("低浓度质控"), split_type("Std 1"), split_type("1:Standard:(I)")
    (('QC', 'L'), ('质控', '低浓度'), ('Std', '1'), ('Standard', ''))
    """
    cell = re.sub(r"^\d:([^:]+)(?::.*)?", r"\1", cell)
    if not meaning_of(cell, _TYPES):
        for pattern in _WITH_LEVEL:
            if (parts := pattern.fullmatch(cell)) and meaning_of(parts["type"], _TYPES):
                return parts["type"], parts["level"]
    return cell, ""


def type_of(cell: str) -> InjectionType | None:
    kind = meaning_of(split_type(cell)[0], _TYPES)
    return "blank" if kind == DOUBLE_BLANK else kind  # type: ignore[return-value]


def resembles_a_type(cell: str) -> bool:
    """Whether a cell is a type, or a misspelt one."""
    return bool(type_of(cell) or get_close_matches(key(cell), _TYPES, n=1, cutoff=0.75))


def is_double_blank(cell: str) -> bool:
    return meaning_of(split_type(cell)[0], _TYPES) == DOUBLE_BLANK


_PURPOSES: dict[Purpose, str] = {
    "identification": "identify, qualitative, ms, gc-ms, 定性",
    "assay": "quantify, quantitation, quantitative, fid, gc-fid, gc, 定量, 准确定量",
    "preanalysis": "预分析, 含量预分析",
}
PURPOSES = vocabulary(_PURPOSES)

SOLVENT = "solvent"
_MATRICES = vocabulary(
    {
        "blood": "whole blood, heart blood, cardiac blood, femoral blood, peripheral blood, "
        "venous blood, 血, 血液, 全血, 血样, 心血, 心脏血, 外周血, 静脉血, 股静脉血",
        "plasma": "血浆",
        "serum": "血清",
        "urine": "尿, 尿液, 尿样",
        "hair": "head hair, 毛发, 头发",
        "oral fluid": "saliva, 唾液",
        "vitreous": "vitreous humor, vitreous humour, 玻璃体液",
        "bile": "胆汁",
        "liver": "肝, 肝脏, 肝组织",
        "gastric contents": "stomach contents, 胃内容, 胃内容物",
        SOLVENT: "neat, methanol, meoh, acetonitrile, mobile phase, 溶剂, 甲醇, 乙腈, 流动相",
    }
)


def matrix_of(cell: str) -> str | None:
    """The kind of matrix that a cell names, where it is a common one.

    >>> matrix_of("空白全血"), matrix_of("Femoral blood"), matrix_of("S-12")
    ('blood', 'blood', None)
    """
    return meaning_of(re.sub(r"(?i)blank|drug.free|空白", "", cell), _MATRICES)
