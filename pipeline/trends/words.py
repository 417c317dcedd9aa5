"""The words of `trends.html`."""

from pipeline.text import Text

_WORDS = {
    "title": ("Control charts", "质量控制图"),
    "other_language": ("中文", "English"),
    "lead": (
        "Batches: {count}, from {first} to {last}. Nothing here changes a stored verdict.",
        "共 {count} 个批次，{first} 至 {last}。本页内容不改变任何已保存的结论。",
    ),
    "empty": ("There are no batches.", "没有批次。"),
    "method": ("Method and instrument", "方法与仪器"),
    "no_instrument": ("instrument not recorded", "仪器未记录"),
    "range": ("Show", "显示范围"),
    "last": ("the last {count} batches", "最近 {count} 个批次"),
    "all": ("all batches", "全部批次"),
    "search": ("Find an analyte", "查找目标物"),
    "overview": ("Overview", "概览"),
    "violations": ("Violations", "失控"),
    "warnings": ("Warnings", "警告"),
    "troubled": (
        "QCs that failed, were excluded or have no value",
        "不合格、被剔除或无结果的质控样",
    ),
    "none": ("None in the batches shown.", "所示批次中没有。"),
    "more": ("Show all {count}", "显示全部 {count} 条"),
    "unjudged": (
        "{count} of {total} QC charts have no baseline yet, so Westgard's rules do not judge them.",
        "{total} 张质控图中有 {count} 张尚未建立基线，因此未按 Westgard 规则判定。",
    ),
    "no_qc": (
        "These batches have no QC, so Westgard's rules judge nothing.",
        "这些批次没有质控样，因此未按 Westgard 规则判定。",
    ),
    "batch": ("Batch", "批次"),
    "acquired": ("Acquired", "采集时间"),
    "analyte": ("Analyte", "目标物"),
    "control": ("Control", "质控项"),
    "value": ("Value", "测定值"),
    "rule": ("Rule", "规则"),
    "undated": ("{date} (processed)", "{date}（处理日期）"),
    "qc": ("QC {level}", "质控 {level}"),
    "assay": ("assay", "含量测定"),
    "internal_standard": (
        "Internal standard: median area in the references",
        "内标响应：参比样品的峰面积中位数",
    ),
    "slope": ("Slope of the calibration", "校准斜率"),
    "retention_time": ("Retention time: median of the references", "保留时间：参比样品的中位数"),
    "blank": (
        "Highest blank, against the lowest reference",
        "最高空白响应（相对于最低浓度参比样品）",
    ),
    "corrected": ("Peaks corrected by hand", "手动积分的峰所占比例"),
    "stated": ("Stated: mean {mean}, SD {sd}.", "给定值：均值 {mean}，标准差 {sd}。"),
    "estimated": (
        "From the first {count} batches: mean {mean}, SD {measured}; "
        "the limits use {allowance} × that, {sd}.",
        "由前 {count} 个批次估计：均值 {mean}，标准差 {measured}；控制限按其 {allowance} 倍（{sd}）计算。",
    ),
    "collecting": (
        "No limits yet: the baseline has {have} of {count} batches.",
        "尚无控制限：基线需要 {count} 个批次，现有 {have} 个。",
    ),
    "since": ("Since {date}:", "自 {date} 起："),
    "mean": ("mean", "均值"),
    "legend": (
        "● result or mean of replicates   · replicate   ◆ warning   ■ violation   ○ excluded   "
        "× no value   ▲▼ off the scale   grey: baseline",
        "● 结果或重复测定的均值   · 单次测定   ◆ 警告   ■ 失控   ○ 已剔除   × 无结果   ▲▼ 超出坐标范围   灰底：基线",
    ),
    "rules": ("What the rules mean", "规则说明"),
    "replaced": ("Copies and earlier results that are left out", "未计入的副本和较早结果"),
    "same": ("{name} is the same batch as {other}.", "{name} 与 {other} 是同一批次。"),
    "1-3s": ("The result, or one replicate, is beyond 3 SD.", "结果或单次测定超出 3 倍标准差。"),
    "2-2s": (
        "Two batches in a row are beyond 2 SD on one side.",
        "连续两个批次在同一侧超出 2 倍标准差。",
    ),
    "R-4s": (
        "Two replicates in a row are beyond 2 SD on opposite sides.",
        "相邻两次重复测定分别在两侧超出 2 倍标准差。",
    ),
    "mean-of-3": ("The mean of three batches has shifted.", "连续三个批次的均值发生偏移。"),
    "no-peak": ("The QC shows no peak.", "质控样未出峰。"),
    "no-result": (
        "The QC gave no result: its run is unreadable, or lacks the internal standard.",
        "质控样无结果：数据文件无法读取，或未检出内标。",
    ),
    "1-2s": ("A result is beyond 2 SD.", "有结果超出 2 倍标准差。"),
    "4-1s": (
        "Four batches in a row are beyond 1 SD on one side.",
        "连续四个批次在同一侧超出 1 倍标准差。",
    ),
    "10x": ("Ten batches in a row are on one side of the mean.", "连续十个批次位于均值同一侧。"),
    "failed": ("It failed the batch's own limits.", "未满足该批次自身的接受标准。"),
    "excluded": (
        "An analyst excluded it; the rules pass it over.",
        "已被检验人剔除，不参与规则判定。",
    ),
    "not-quantified": ("The batch gives no value for it.", "该批次未给出其测定值。"),
}
WORDS = {key: Text(*both) for key, both in _WORDS.items()}
