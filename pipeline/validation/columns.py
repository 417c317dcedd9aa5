"""The columns of study tables: their spellings, and which of them each experiment needs."""

from pipeline.files.decode import fold

TEXT = {
    "analyte": "compound|目标物|分析物|化合物",
    "run": "batch|curve|批次|分析批",
    "day": "天|测定日",
    "date": "acquired|日期|测定日期|分析日期|进样时间",
    "source": "matrix source|来源|基质来源",
    "added": "添加物|干扰物",
    "set": "组|实验组|实验序号",
    "condition": "条件|保存条件",
    "cycle": "循环|冻融次数",
    "series": "repeat|重复",
    "time": "storage time|storage|duration|放置时间|保存时间|hours|time_h|storage hours|storage days|time_d",
    "lot": "reagent lot|批号|试剂批号",
    "genotype": "基因型",
    "kind": "type|类型|标本类型",
    "sample": "pool|标本|样品|样品编号",
    "aliquot": "平行样|平行号",
    "identified": "定性符合",
    "exclude": "excluded|剔除|排除|剔除原因",
    "unit": "units|单位",
}
NUMBERS = {
    "concentration": "nominal|target|reference|浓度|添加浓度|标称浓度|靶值",
    "preceding_level": "前一针浓度",
    "response": "ratio|area ratio|峰面积比|响应|响应值",
    "area": "峰面积",
    "is_area": "istd area|internal standard area|area (is)|内标峰面积",
    "result": "found|结果|测定值",
    "percent_of_loq": "",
    "sn": "s/n|信噪比",
    "dilution": "稀释倍数",
    "positives": "阳性数",
    "total": "总数",
    "mean": "均值",
    "sd": "sd_within_lab|标准差",
    "cv": "printed_cv|cv%|变异系数",
    "n": "replicates|重复次数",
}
LEVELS = ("concentration", "preceding_level", "result", "mean", "sd")
"""The columns that are in the study's unit."""
PERCENTS = ("percent_of_loq", "cv")
SIGNALS = ("response", "area", "is_area")
MEASURED = ("response", "area", "result", "percent_of_loq", "sn", "positives")
"""The columns in which "not detected" is a result."""

NEEDS = {
    # experiment: (the columns that each row must fill, the measured columns of which one will do)
    "selectivity": ("source", "response area percent_of_loq"),
    "carry_over": ("", "response area percent_of_loq"),
    "linearity": ("concentration", "response area"),
    "accuracy_precision": ("concentration", "result"),
    "signal_to_noise": ("concentration", "sn"),
    "matrix_effect": ("concentration set", "area response"),
    "stability": ("concentration condition", "response area result"),
    "dilution": ("concentration dilution", "result"),
    "reference_materials": ("concentration", "result"),
    "lob_lod": ("lot kind sample", "result"),
    "precision_profile": ("lot", "result sd"),
    "probit": ("lot concentration total", "positives"),
    "loq_total_error": ("lot concentration", "result"),
    "loq_cv": ("lot", "result sd cv"),
    "lob_claim": ("", "result"),
    "lod_claim": ("", "result"),
    "loq_claim": ("concentration", "result"),
}
ALSO_READ = {"signal_to_noise": ("response", "area", "result")}
"""Measured columns that an experiment uses without needing them."""
_SUMMARISED = ("precision_profile", "loq_cv")
READ_IN = {
    "dilution": ("dilution",),
    "preceding_level": ("carry_over", "linearity"),
    "total": ("probit",),
    **dict.fromkeys(("mean", "sd", "cv", "n"), _SUMMARISED),
}
"""The numbers that mean something in some experiments only, and are not read in the others."""

_CHOICES = {
    "set": {"A": "a|neat", "B": "b", "C": "c"},
    "kind": {"blank": "空白|空白标本", "low": "低值|低值标本"},
    "condition": {
        "fresh": "新配制|新鲜",
        "freeze_thaw": "freeze-thaw|freeze–thaw|冻融",
        "long_term": "long-term|长期",
        "processed": "autosampler|处理后",
    },
    "identified": {"yes": "true|1|1.0|y|是|符合", "no": "false|0|0.0|n|否|不符合"},
}
CHOICES = {
    name: {
        fold(word): choice
        for choice, words in choices.items()
        for word in (choice, *words.split("|"))
    }
    for name, choices in _CHOICES.items()
}
CHOSEN_IN = {
    "set": ("matrix_effect",),
    "kind": ("lob_lod", "lob_claim", "lod_claim"),
    "condition": ("stability",),
    "identified": ("signal_to_noise",),
}
"""The experiments in which a column's words are fixed. Elsewhere it is the laboratory's own."""


def numbers_of(experiment: str) -> list[str]:
    return [name for name in NUMBERS if experiment in READ_IN.get(name, (experiment,))]


def unused_in(experiment: str) -> set[str]:
    """The known columns that have no bearing on an experiment."""
    measured = {*NEEDS[experiment][1].split(), *ALSO_READ.get(experiment, ())}
    elsewhere = {name for name, own in (READ_IN | CHOSEN_IN).items() if experiment not in own}
    return (set(MEASURED) - measured) | elsewhere
