"""The words that sequence sheets use, in English, in Chinese and in vendors' lists."""

from pipeline.files.decode import fold
from pipeline.inputs.injection import InjectionType, Purpose


def _words(text: str) -> tuple[str, ...]:
    return tuple(word.strip() for word in text.split(","))


COLUMNS = {
    "file": _words(
        "文件名, 文件, 文件名称, 数据文件, 数据文件名, 数据文件名称, file name, data file, "
        "data file name, output file, raw file"
    ),
    "type": _words(
        "样品类型, 类型, 样本类型, 样品类别, 进样类型, 类别, sample type, injection type"
    ),
    "sample": _words("样品编号, 样本编号, 检材编号, 样品号, 样品, case, case id"),
    "sample id": _words("样品id, sample no, sample no., 编号"),
    "sample name": _words("% header=SampleName, 样品名称, 样品名, 样本名称, 检材名称, name, 名称"),
    "aliquot": _words("平行样, 平行, 平行号, 平行样编号, 份, 份号, weighing, extraction"),
    "concentration": _words(
        "浓度, 标称浓度, 理论浓度, 添加浓度, 标准浓度, 配制浓度, conc, conc., nominal, "
        "nominal concentration, actual concentration, std. conc, exp. conc."
    ),
    "level": _words("level name, 级别, 水平, 浓度级别"),
    "dilution": _words(
        "稀释倍数, 稀释, 稀释因子, 稀释系数, 稀释度, dilution factor, dil factor, dil. factor, "
        "dil., dil, DilutFact"
    ),
    "mass_mg": _words("称样量, 称量质量, 取样量, 质量, 样品质量, mass, weight"),
    "volume_ml": _words("定容体积, 体积, 初次定容体积, volume"),
    "purpose": _words("用途, instrument, 仪器"),
    "day": _words("日期, 天, 测定日"),
    "source": _words("matrix source, 来源, 基质来源"),
    "lot": _words("reagent lot, 批号, 试剂批号"),
    "set": _words("组, 实验组, 实验序号"),
    "condition": _words("条件, 保存条件"),
    "exclude": _words("排除, 剔除, 剔除原因, 排除原因, excluded, exclude reason"),
}

_TYPES: dict[InjectionType, str] = {
    "sample": "检材, 检材样品, 样品, 样本, 未知, 未知样, 未知样品, 待测, 待测样, 待测样品, case",
    "blank": "空白, 空白样, 空白样品, 空白基质, 基质空白, 空白对照, 双空白, 阴性对照, matrix blank, "
    "blank matrix, double blank, negative control",
    "solvent": "溶剂, 溶剂空白, 空白溶剂, 试剂空白, 样品空白, 标准溶液空白, solvent blank, reagent blank, wash",
    "spike": "添加, 添加样, 添加样品, 加标, 加标样, 加标样品, 空白添加, 空白加标, 阳性对照, spiked, "
    "matrix spike, matrix spike dup, positive control",
    "standard": "标准, 标样, 标准品, 标准样品, 标准溶液, 标准工作溶液, 标准物质, 对照品, 工作溶液, std, "
    "working solution, reference",
    "calibrator": "校准, 校准品, 校准样, 校准样品, 校准点, 校准曲线, 校正, 标曲, 标准曲线, 工作曲线, cal, "
    "calibration, calibrant, cal std, calibration standard, std bracket, std clear, std update, "
    "start bracket, end bracket",
    "qc": "质控, 质控样, 质控品, 质控样品, 质量控制, quality control, cc, chk std, qc std",
}
VENDOR_SAMPLE_TYPES = ("unknown", "analyte")
"""Programs that call a case sample this call a calibrator "Standard"."""
AMBIGUOUS_STANDARD = ("standard", "std", "标准")

TYPES: dict[str, InjectionType] = {
    fold(word): kind for kind, words in _TYPES.items() for word in (kind, *_words(words))
}
TYPES |= dict.fromkeys(VENDOR_SAMPLE_TYPES, "sample")

_PURPOSES: dict[Purpose, str] = {
    "identification": "identify, qualitative, ms, gc-ms, gcms, 定性",
    "assay": "quantify, quantitation, quantitative, fid, gc-fid, gc, 定量, 准确定量",
    "preanalysis": "pre-analysis, 预分析, 含量预分析",
}
PURPOSES: dict[str, Purpose] = {
    fold(word): purpose
    for purpose, words in _PURPOSES.items()
    for word in (purpose, *_words(words))
}
