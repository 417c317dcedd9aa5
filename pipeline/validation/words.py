"""The names of experiments, parameters and groups, in both languages."""

from collections.abc import Sequence

from pipeline.text import Text, figure
from pipeline.validation.labels import as_date
from pipeline.validation.records import Group

IN_UNIT = frozenset(
    "lob lod loq range_low range_high claim preceding_level spiked_level lowest_level highest_level "
    "lowest_mean highest_sample loq_level low_level middle_level high_level stated_loq".split()
)
"""The parameters that are in the study's unit."""
_MOST_LISTED = 4
_IN_BRACKETS = Text(" ({words})", "（{words}）")
_MORE = Text("{some} and {count} more", "{some}，另有 {count} 项")

_WORDS = {
    "passed": ("passed", "通过"),
    "failed": ("failed", "未通过"),
    "incomplete": ("incomplete", "未完成"),
    "screening": ("screening", "筛选分析"),
    "qualitative": ("qualitative", "定性分析"),
    "quantitative": ("quantitative", "定量分析"),
    # experiments
    "selectivity": ("Selectivity", "选择性"),
    "carry_over": ("Carry-over", "延迟效应"),
    "linearity": ("Linear range", "线性范围"),
    "accuracy": ("Accuracy", "准确度"),
    "precision": ("Precision", "精密度"),
    "matrix_effect": ("Matrix effect", "基质效应"),
    "recovery": ("Recovery", "提取回收率"),
    "stability": ("Stability", "稳定性"),
    "dilution": ("Dilution integrity", "稀释可靠性"),
    "reference_materials": ("Reference materials", "有证参考物质与能力验证"),
    "lob_lod": ("LoB and LoD, classical procedure", "LoB 与 LoD（经典方案）"),
    "precision_profile": ("LoD by precision profile", "LoD（精密度曲线方案）"),
    "probit": ("LoD by probit", "LoD（概率单位方案）"),
    "loq_total_error": ("LoQ by total error", "LoQ（总误差）"),
    "loq_cv": ("LoQ by a CV target", "LoQ（CV 目标）"),
    "lob_claim": ("Verification of the LoB claim", "LoB 声明的验证"),
    "lod_claim": ("Verification of the LoD claim", "LoD 声明的验证"),
    "loq_claim": ("Verification of the LoQ claim", "LoQ 声明的验证"),
    # parameters
    "lob": ("Limit of blank", "空白限"),
    "lod": ("Limit of detection", "检出限"),
    "loq": ("Limit of quantitation", "定量限"),
    "loq_over_lod": ("LOQ over LOD", "定量限与检出限之比"),
    "slope": ("Slope", "斜率"),
    "intercept": ("Intercept", "截距"),
    "quadratic": ("Quadratic term", "二次项"),
    "r": ("r", "相关系数 r"),
    "lack_of_fit_p": ("Lack of fit, p", "失拟检验 p"),
    "range_low": ("Range, from", "范围下限"),
    "range_high": ("Range, to", "范围上限"),
    "model": ("Model", "模型"),
    "weighting": ("Weighting", "权重"),
    "interference_pct": ("Blank, % of the response at the LOQ", "空白响应占定量限响应的比例 (%)"),
    "curve_blank_pct": (
        "Curve's blanks, % of the lowest calibrator",
        "校准曲线空白占最低校准点的比例 (%)",
    ),
    "bias_pct": ("Bias (%)", "偏倚 (%)"),
    "rsd_pct": ("RSD (%)", "RSD (%)"),
    "within_day_rsd_pct": ("Within-day RSD (%)", "日内 RSD (%)"),
    "between_day_rsd_pct": ("Between-day RSD (%)", "日间 RSD (%)"),
    "lowest_sn": ("Lowest S/N", "最低信噪比"),
    "matrix_effect_pct": ("Matrix effect (%)", "基质效应 (%)"),
    "recovery_pct": ("Recovery (%)", "提取回收率 (%)"),
    "validated_dilution": ("Validated dilution", "已验证的稀释倍数"),
    "normality_p": ("Normal distribution, p", "正态性检验 p"),
    "equal_variance_p": ("Equal variances, p", "方差齐性检验 p"),
    "total_error_pct": ("Total error (%)", "总误差 (%)"),
    "goal_pct": ("Accuracy goal (%)", "准确度目标 (%)"),
    "claim": ("Claim", "声明值"),
    "share_pct": ("Results that meet the claim (%)", "符合声明的结果比例 (%)"),
    "above_lob_claim_pct": ("Results above the LoB claim (%)", "高于 LoB 声明的结果比例 (%)"),
    "negatives_positive_pct": ("Negative samples found positive (%)", "阴性标本的阳性率 (%)"),
    "procedure": ("Procedure", "方法"),
    "transform": ("Transformation", "数据转化"),
    "range": ("Range", "线性范围"),
    "least_slope": ("Least slope within the range", "范围内的最小斜率"),
    "standard_interference_pct": (
        "On the internal standard's trace, % of its area",
        "内标通道的干扰占内标峰面积的比例 (%)",
    ),
    "preceding_level": ("Level before the blanks", "空白前一针的浓度"),
    "not_detected": ("Spiked samples not detected", "未检出的添加样品数"),
    "not_detected_pct": ("Results not detected (%)", "未检出结果的比例 (%)"),
    "not_identified": ("Spikes not identified", "不符合定性要求的添加样品数"),
    "missed_above_lod": ("Spikes missed at or above the LOD", "不低于检出限而未检出的添加样品数"),
    "stable_long_term_h": ("Stable in storage for (h)", "长期保存的稳定时间 (h)"),
    "stable_processed_h": ("Stable once processed for (h)", "处理后样品的稳定时间 (h)"),
    "stable_cycles": ("Stable over freeze–thaw cycles", "稳定的冻融循环数"),
    "low_normality_p": ("Normal distribution of low results, p", "低值结果的正态性检验 p"),
    "low_symmetry_p": ("Symmetry of low results, p", "低值结果的对称性检验 p"),
    "profile_misfit_pct": ("Largest misfit of the profile (%)", "精密度曲线的最大拟合偏差 (%)"),
    # design
    "without_standard": ("Blanks without internal standard", "未加内标的空白数"),
    "widest_step_pct": (
        "Widest step between levels (% of the range)",
        "相邻浓度点的最大间隔（占范围 %）",
    ),
    "lowest_level": ("Lowest accepted level", "可接受的最低浓度点"),
    "highest_level": ("Highest accepted level", "可接受的最高浓度点"),
    "stated_loq": ("Stated LOQ near the lowest calibrator", "声明的定量限靠近最低校准点"),
    "low_level": ("Low level", "低浓度"),
    "middle_level": ("Middle level", "中浓度"),
    "high_level": ("High level", "高浓度"),
    "high_over_low": ("High level over low level", "高、低浓度之比"),
    "outside_range": ("Levels outside the range", "超出线性范围的浓度数"),
    "stocks": ("Separate standard solutions", "分别配制的标准溶液数"),
    "runs_of_sources": ("Batches with three sources each", "各含三个来源的分析批数"),
    "neat_injections": ("Injections of set A", "A 组进样次数"),
    "sources_after": ("Matrix sources of set B", "B 组基质来源数"),
    "sources_before": ("Matrix sources of set C", "C 组基质来源数"),
    "fresh_qcs": ("Fresh QCs", "新配制质控样数"),
    "storage_h": ("Longest storage (h)", "最长放置时间 (h)"),
    "frozen_h": ("Frozen in each cycle (h)", "每个循环的冷冻时间 (h)"),
    "thawed_h": ("Thawed in each cycle (h)", "每个循环的融化时间 (h)"),
    "dilution_factor": ("Dilution factor", "稀释倍数"),
    "spiked_level": ("Level before dilution", "稀释前的浓度"),
    "kinds": ("Kinds of sample, blank and low", "标本种类数（空白与低值）"),
    "days_of_sample": ("Days of each sample", "每个标本的检测天数"),
    "lots_of_sample": ("Reagent lots of each sample", "每个标本的试剂批号数"),
    "spread_results": ("Results spread over the days", "分布于各天的结果数"),
    "negative_replicates": ("Replicates of each negative sample", "每个阴性标本的重复数"),
    "lowest_mean": ("Mean of the lowest low sample", "最低的低值标本的均值"),
    "lowest_mean_over_lod": ("Lowest low sample over the LoD", "最低的低值标本与 LoD 之比"),
    "highest_sample": ("Level of the highest sample", "最高的标本浓度"),
    "sources": ("Matrix sources", "基质来源数"),
    "with_additions": (
        "Blanks with internal standard or interferent added",
        "添加内标或干扰物的空白数",
    ),
    "levels": ("Levels", "浓度点数"),
    "loq_level": ("Level at the LOQ", "定量限浓度"),
    "blank_and_zero": ("Blank and zero sample", "空白样与零点样品"),
    "replicates": ("Replicates", "平行样数"),
    "runs": ("Batches", "分析批数"),
    "days": ("Days", "天数"),
    "cycles": ("Freeze–thaw cycles", "冻融循环数"),
    "series": ("Freeze–thaw series", "冻融重复次数"),
    "lots": ("Reagent lots", "试剂批号数"),
    "samples": ("Samples", "标本数"),
    "negative_samples": ("Negative samples", "阴性标本数"),
    "results": ("Results", "结果数"),
    # plots
    "curve": ("Calibration curve", "校准曲线"),
    "residuals": ("Standardised residuals, accepted range", "标准残差（可接受范围）"),
    "all_residuals": ("Standardised residuals, all levels", "标准残差（全部浓度点）"),
    "concentration": ("concentration", "浓度"),
    "response": ("response", "响应值"),
    "residual": ("residual / SD", "标准残差"),
    "result": ("result", "测定值"),
    "rank": ("rank", "排列位置"),
    "sn": ("S/N", "信噪比"),
    "sd": ("SD", "标准差"),
    "cv": ("CV (%)", "CV (%)"),
    "hit_rate": ("hit rate", "命中率"),
    "sn_by_level": ("S/N by level", "各浓度的信噪比"),
    "area": ("peak area", "峰面积"),
    "mean": ("mean", "均值"),
    "positives": ("positives / total", "阳性数 / 总数"),
    "percent_of_loq": ("% of the response at the LOQ", "占定量限响应的比例 (%)"),
    # chromatograms
    "blank_matrix": ("Blank with the largest response", "响应最大的空白样"),
    "standard_trace": (
        "Internal standard's trace in a blank without it",
        "未加内标的空白样的内标通道",
    ),
    "carry_over_blank": ("Blank after a high sample", "高浓度样品后的空白样"),
    "at_lod": ("Weakest sample at the LOD", "检出限处响应最弱的样品"),
    "at_loq": ("Weakest sample at the LOQ", "定量限处响应最弱的样品"),
    # words in groups
    "A": ("set A (neat solution)", "A 组（标准溶液）"),
    "B": ("set B (spiked after extraction)", "B 组（提取后添加）"),
    "C": ("set C (spiked before extraction)", "C 组（提取前添加）"),
    "quadratic_model": ("quadratic", "二次"),
    "log": ("logarithm", "对数"),
    "sqrt": ("square root", "平方根"),
    "westgard": ("Westgard", "Westgard 模型"),
    "rms": ("root mean square", "均方根模型"),
    "sadler": ("Sadler", "Sadler 模型"),
    "fresh": ("fresh", "新配制"),
    "freeze_thaw": ("freeze–thaw", "冻融"),
    "long_term": ("long-term", "长期"),
    "processed": ("processed", "处理后"),
    "signal_to_noise": ("by S/N", "信噪比法"),
    "calibration": ("by calibration", "校准曲线法"),
    "blank": ("blank", "空白"),
    "low": ("low", "低值"),
    "pooled": ("all lots", "全部批号"),
    "linear": ("linear", "线性"),
    "none": ("none", "无"),
    "1/x2": ("1/x²", "1/x²"),
    "nonparametric": ("non-parametric", "非参数法"),
    "parametric": ("parametric", "参数法"),
    "classical": ("classical", "经典参数法"),
}


def name_of(key: str) -> Text:
    return Text(*_WORDS.get(key, (key, key)))


_LABELS = {
    "concentration": Text("level {}", "浓度 {}"),
    "level": Text("level {}", "浓度 {}"),
    "after": Text("after {}", "前一针 {}"),
    "range": Text("range {}", "范围 {}"),
    "day": Text("day {}", "第 {} 天"),
    "occasion": Text("batch {}", "批次 {}"),
    "source": Text("source {}", "来源 {}"),
    "series": Text("series {}", "第 {} 次重复"),
    "cycle": Text("cycle {}", "第 {} 个循环"),
    "time": Text("after {}", "放置 {}"),
    "dilution": Text("diluted {}-fold", "稀释 {} 倍"),
    "lot": Text("lot {}", "批号 {}"),
    "genotype": Text("genotype {}", "基因型 {}"),
    "sample": Text("sample {}", "标本 {}"),
    "specimen": Text("sample {}", "标本 {}"),
}


def _label(column: str, value: str, unit: str) -> Text:
    if column not in _LABELS:
        return name_of(value)
    if unit and column in ("concentration", "level", "after", "range"):
        value = f"{value} {unit}"
        if column != "after":
            return Text(value, value)
    pattern = _LABELS[column]
    named = value.casefold().startswith(pattern.en.split()[0])  # "Lot 7" needs no second "lot"
    if (column == "day" and not value.isdecimal()) or as_date(value):
        return Text(value, value)
    return Text(value if named else pattern.en.format(value), pattern.zh.format(value))


def in_words(group: Group, unit: str = "") -> Text:
    """
    >>> in_words((("concentration", "30"), ("series", "1"), ("cycle", "2")), "ng/mL").en
    '30 ng/mL, series 1, cycle 2'
    """
    labels = [_label(column, value, unit) for column, value in group]
    return Text(", ".join(text.en for text in labels), "，".join(text.zh for text in labels))


def in_brackets(group: Group, unit: str = "") -> Text:
    return _IN_BRACKETS.format(words=in_words(group, unit)) if group else Text("", "")


def listed(texts: Sequence[Text]) -> Text:
    """The first few, and how many more there are."""
    shown = texts[:_MOST_LISTED]
    some = Text("; ".join(text.en for text in shown), "；".join(text.zh for text in shown))
    more = len(texts) - len(shown)
    return _MORE.format(some=some, count=more) if more else some


def number(value: float | None, parameter: str = "", limit: str = "") -> str:
    """A figure for people, with as many digits as it takes not to be mistaken for its limit.

    >>> number(15.0004, "bias_pct", "±15"), number(3.14159, "bias_pct", "±15"), number(10.0)
    ('15.0004', '3.14', '10')
    """
    if value is None:
        return "–"
    if value == int(value) and abs(value) < 1e9:
        return f"{value:.0f}"
    digits = {"r": 5, "slope": 6, "intercept": 6}.get(parameter, 3 if "_p" in parameter else 4)
    if parameter in IN_UNIT and float(f"{value:.{digits}g}") == value:
        return f"{value:g}"
    edge = "" if "–" in limit else limit.lstrip("±≥≤<> ")
    while (
        edge and digits < 9 and abs(float(figure(value, digits))) == abs(float(edge)) != abs(value)
    ):
        digits += 1
    return figure(value, digits)
