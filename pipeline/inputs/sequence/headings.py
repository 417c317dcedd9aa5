"""What a heading of a sequence sheet means."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from pipeline.files.decode import fold
from pipeline.inputs.sequence.amounts import is_unit
from pipeline.inputs.sequence.words import in_each_language, key, listed

HEADINGS = {
    "file": "文件名, 文件, 文件名称, 数据文件, 数据文件名, 数据文件名称, 档名, file name, data file, "
    "data file name, output file, raw file",
    "type": "样品类型, 类型, 样本类型, 样品类别, 进样类型, 类别, sample type, injection type",
    # What names a sample, most telling first.
    "sample": "样品编号, 样本编号, 检材编号, 样品号, 样品",
    "case": "case id",
    "sample id": "样品id, sample no, 编号",
    "sample name": "% header=SampleName, 样品名称, 样品名, 样本名称, 检材名称, name, 名称",
    "specimen": "specimen id, specimen no, specimen name, sample code, lab id, lab no, laboratory no, "
    "lims id, lims no, accession, accession no, accession id, exhibit, exhibit no, item, item no, "
    "evidence no, barcode, barcode id, id, 检材, 检材号, 检材id, 样本, 样本号, 样本id, 样本名, 标本编号, "
    "标本号, 检体编号, 试样编号, 物证编号, 检品编号, 实验室编号, 检验编号, 样品编码, 样品标识, 唯一性编号, "
    "条码, 条码号",
    "case_number": "case no, case ref, case reference, 案件编号, 案件号, 案号, 受理编号, 受理号, "
    "委托编号, 鉴定编号, 案例编号",
    "client": "customer, submitter, agency, submitting agency, L2 client, 委托单位, 委托人, 委托方, "
    "送检单位, 客户",
    "aliquot": "平行样, 平行, 平行号, 平行样编号, 份, 份号, weighing, extraction, aliquot no, "
    "aliquot id, subsample, 平行样号, 平行编号, 平行序号",
    "concentration": "浓度, 标称浓度, 理论浓度, 添加浓度, 标准浓度, 配制浓度, conc, nominal, "
    "nominal concentration, actual concentration, std conc, exp conc, nominal conc, actual conc, "
    "expected concentration, expected conc, target concentration, target conc, "
    "theoretical concentration, standard concentration, analyte concentration, spike level, "
    "spike concentration, conc a, 加标浓度, 质量浓度, 目标浓度, 浓度值, 校准浓度, 靶值",
    "addition": "standard addition, added concentration, added conc, amount added, 标准加入, "
    "标准加入量, 标准加入浓度, 加入量, 加入浓度, 加标量, 添加量",
    "level": "level name, 级别, 水平, 浓度级别, level no, cal level, calibration level, 级别号, "
    "级别名称, 浓度水平",
    "unit": "units, concentration unit, concentration units, conc unit, conc units, mass unit, "
    "weight unit, volume unit, uom, 单位, 浓度单位, 计量单位, 质量单位, 体积单位",
    "dilution": "稀释倍数, 稀释, 稀释因子, 稀释系数, 稀释度, dilution factor, dil factor, dil, "
    "DilutFact, dilution ratio, dilution fold, fold dilution, dilution rate, diln, diln factor, df, "
    "sample dilution, sample dilution factor, specimen dilution, predilution, dilution sample, "
    "稀释倍率, 稀释比例, 稀释比, 稀释率, 稀释因数, 样品稀释倍数, 样本稀释倍数, 检材稀释倍数, 样品稀释, "
    "预稀释倍数",
    "extract_dilution": "extract dilution factor, dilution extract, dilution of extract, "
    "post-extraction dilution, vial dilution, 提取液稀释倍数, 提取液稀释, 萃取液稀释倍数, "
    "进样液稀释倍数, 上机液稀释倍数, 上机稀释倍数, 稀释倍数提取液",
    "mass_mg": "称样量, 称量质量, 取样量, 质量, 样品质量, mass, weight, sample mass, sample weight, "
    "sample wt, wt, specimen mass, specimen weight, hair mass, hair weight, tissue mass, "
    "tissue weight, net weight, amount weighed, amount taken, sample amount, sample amt, "
    "specimen amount, 重量, 称重, 称量, 称取量, 称样质量, 取样质量, 样品重量, 样品重, 样重, 样品量, "
    "样本量, 样本质量, 样本重量, 试样质量, 检材质量, 检材重量, 检材量, 检材用量, 样品用量, 毛发质量, 毛发重量",
    "volume_ml": "体积, volume, vol",
    "final volume": "定容体积, 初次定容体积, final vol, extract volume, make-up volume, flask volume, "
    "定容, 定容量, 最终体积, 提取液体积",
    "sample volume": "sample vol, specimen volume, specimen vol, aliquot volume, volume taken, "
    "blood volume, urine volume, 取样体积, 样品体积, 样本体积, 检材体积, 试样体积, 血样体积, 取血量",
    "injection volume": "inj vol, inj volume, injection vol, SmplInjVol, 进样量, 进样体积",
    "matrix": "specimen type, sample matrix, matrix type, 基质, 基质类型, 样品基质, 检材类型, 检材种类, "
    "检材类别, 标本类型",
    "curve": "curve name, curve id, curve no, calibration curve, calibration set, cal set, 曲线, "
    "曲线编号, 曲线名称, 标准曲线, 校准曲线, 工作曲线",
    "acquired": "acq date-time, acquisition date & time, acquisition date-time, date acquired, "
    "date time, acquisition time, acquired time, acq time, injection time, inject time, 进样时间, "
    "进样日期时间, 分析时间, 检测时间, 采集日期时间, 采集时间",
    "acquired date": "acquisition date, acq date, injection date, 进样日期, 分析日期, 检测日期",
    "purpose": "用途, instrument, 仪器",
    "instrument name": "instrument id, instrument no, 仪器名称, 仪器编号",
    "exclude": "排除, 剔除, 剔除原因, 排除原因, excluded, exclude reason, exclusion, exclusion reason, "
    "reason for exclusion, 是否剔除, 是否排除",
    # For the case report.
    "report_number": "report no, 报告编号, 报告号, 文书编号, 鉴定文书编号",
    "received": "date received, received date, 受理日期, 收样日期, 送检日期, 收检日期",
    "description": "specimen description, sample description, 检材描述, 样品描述, 检材性状",
    # For validation studies.
    "day": "日期, 天, 测定日",
    "source": "matrix source, 来源, 基质来源",
    "lot": "reagent lot, 批号, 试剂批号",
    "set": "组, 实验组, 实验序号",
    "condition": "条件, 保存条件",
    **dict.fromkeys(("experiment", "run", "added", "cycle", "series", "time", "genotype"), ""),
}
"""By role, the other headings that it goes by. Of two columns in one role, the earlier heading wins."""
STUDY_ROLES = tuple(HEADINGS)[tuple(HEADINGS).index("day") :]
REPORT_ROLES = ("report_number", "received", "description")
NAMING_ROLES = ("sample", "case", "sample id", "sample name", "specimen")
BY_ANALYTE = ("concentration", "addition", "exclude")

_RANKED = {
    key(heading): (role, rank)
    for role, others in HEADINGS.items()
    for rank, heading in reversed(list(enumerate([role, *listed(others)])))
    if heading
}
_IMPLIED_UNITS = {"mass_mg": "mg", "volume_ml": "mL"}
HOLD_AMOUNTS = ("mass_mg", "volume_ml", "final volume", "sample volume")


@dataclass(frozen=True, slots=True)
class Heading:
    """`role` is empty if the heading is not understood. `analyte` is as it was written."""

    role: str = ""
    rank: int = 0
    unit: str = ""
    analyte: str = ""


def read_heading(text: str, analytes: Mapping[str, str]) -> Heading:
    """`analytes` has the method's compounds under their folded names.

    >>> read_heading("称样量/g", {}).unit, read_heading("Conc. (Morphine)", {}).analyte
    ('g', 'Morphine')
    """
    text = " ".join(text.split()).strip("*: ").replace("【", "[").replace("】", "]")
    name, unit = split_unit(text)
    about = _about_an_analyte(text, analytes)
    if about and fold(about[1]) in analytes and (about[0] != "analyte" or not _role(text)):
        return Heading(about[0], analyte=about[1])  # "penicillin G" ends in no unit
    if known := _role(text):
        return Heading(
            *known, unit=_IMPLIED_UNITS.get(known[0], "") if key(text) == key(known[0]) else ""
        )
    if known := _role(name):
        return Heading(*known, unit=unit)
    if about := _about_an_analyte(name, analytes):
        return Heading(about[0], unit=unit, analyte=about[1])
    remarked = re.fullmatch(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]", name)
    if remarked and (known := _role(remarked[1])):
        return Heading(*known, unit=unit or (remarked[2] if known[0] in HOLD_AMOUNTS else ""))
    return Heading(unit=unit)


def _role(text: str) -> tuple[str, int] | None:
    plain = re.sub(r"(?i)#$|\b(number|nr|num)\b\.?$", " no", text.replace("_", " "))
    halves = [_RANKED.get(key(half)) for half in in_each_language(text)]
    both = halves[0] if halves and all(halves) else None
    return _RANKED.get(key(text)) or _RANKED.get(key(plain)) or both


def split_unit(text: str) -> tuple[str, str]:
    """A heading's words, and the unit at its end.

    >>> split_unit("浓度/(ng·mL-1)"), split_unit("mass_g"), split_unit("Conc ng/mL"), split_unit("mg")
    (('浓度', 'ng·mL-1'), ('mass', 'g'), ('Conc', 'ng/mL'), ('mg', ''))
    """
    for start in range(max(len(text) - 24, 1), len(text)):
        apart = not (text[start - 1] + text[start]).isascii() or not text[start - 1].isalnum()
        unit = re.sub(r"^(?:in |单位:?)", "", text[start:].strip(" ()[]/,_")).replace("_", "/")
        if apart and is_unit(unit):
            return text[:start].rstrip(" ([/,_"), unit
    return text, ""


def _about_an_analyte(text: str, analytes: Mapping[str, str]) -> tuple[str, str] | None:
    """`concentration:morphine` or `浓度(吗啡)`; for the method's own names, `吗啡浓度` and `morphine` too."""
    if fold(text) in analytes:
        return "analyte", text
    marked = re.fullmatch(r"([^:(]+?)\s*(?::\s*(.+)|\((.+)\))", text)
    pairs = [(marked[1], marked[2] or marked[3])] if marked else []
    for place in range(1, min(len(text), 200)):
        first, second = text[:place].strip(" _-:,"), text[place:].strip(" _-:,")
        pairs += [pair for pair in ((first, second), (second, first)) if fold(pair[1]) in analytes]
    for word, analyte in pairs:
        role = "addition" if key(word) == "added" else (_role(word) or ("",))[0]
        if role in BY_ANALYTE:
            return role, analyte
    return None
