"""The fixed words of the reports."""

import re
from functools import cache

from pipeline.records.wording import INJECTION_TYPES
from pipeline.report.check_words import CHECK_WORDS
from pipeline.report.flag_words import FLAG_WORDS
from pipeline.report.html import asset
from pipeline.text import Language

MARKS = {"detected": "●", "not_detected": "○", "inconclusive": "?"}
BLANK = "________"
"""Stands in a sentence for what nothing states, to be filled in by hand."""
STANDARD_TITLES = {
    "GA/T 1900-2021": "法庭科学 生物检材中毒物毒品定性定量检验方法通用要求",
    "GB/T 39880-2021": "疑似毒品中美沙酮检验 气相色谱和气相色谱-质谱法",
    "SF/T 0166-2024": "毛发中安非拉酮等 7 种减肥药的液相色谱-质谱检验方法",
}

_WORDS = {
    # verdicts and statuses
    "detected": ("Detected", "检出"),
    "not_detected": ("Not detected", "未检出"),
    "inconclusive": ("Inconclusive", "无法判定"),
    "reported": ("reported", "可报告"),
    "provisional": ("provisional", "暂定值"),
    "below_range": ("below the range", "低于定量范围"),
    "above_range": ("above the range", "高于定量范围"),
    "repeat": ("repeat the determination", "需重新测定"),
    "not_quantified": ("not quantified", "未定量"),
    "under_cutoff": ("under the cutoff", "低于阈值"),
    "detection_limit": ("LOD", "检出限"),
    "passed": ("passed", "符合"),
    "failed": ("failed", "不符合"),
    "not_made": ("not made", "未核查"),
    # headings
    "batch_report": ("Batch report", "批次报告"),
    "review": ("Peak review", "色谱峰复核"),
    "attention": ("Needs attention", "需要关注"),
    "nothing_to_attend": ("Nothing needs attention.", "没有需要关注的事项。"),
    "results": ("Results", "检验结果"),
    "measurements": ("Measurements", "各针测定值"),
    "departures": ("Departures from the standard", "方法偏离"),
    "no_departures": ("None.", "无。"),
    "changes": ("Manual changes", "人工修改"),
    "no_changes": ("None.", "无。"),
    "calibration": ("Calibration", "校准"),
    "calibration_and_controls": ("Calibration and controls", "校准与质量控制"),
    "weighing_plan": ("Weighing plan", "称量方案"),
    "inputs": ("Inputs and their SHA-256", "输入文件及其 SHA-256"),
    "unused_columns": ("Columns of the sheet that were not used", "序列表中未使用的列"),
    "evidence": ("Evidence", "判定依据"),
    "checks": ("Checks", "核查项目"),
    "own_checks": ("On this sample", "本检材"),
    "control_checks": ("On the controls and the calibration", "对照与校准"),
    "calculation": ("Calculation", "计算过程"),
    "uncertainty": ("Measurement uncertainty", "测量不确定度"),
    "controls": ("Controls", "对照"),
    # columns
    "sample": ("Sample", "检材"),
    "analyte": ("Analyte", "目标物"),
    "verdict": ("Verdict", "结论"),
    "amount": ("Amount", "含量"),
    "bound": ("Bound", "报告界限"),
    "calibration_set": ("Matrix, curve or bracket", "基质、曲线或区段"),
    "unit": ("Unit", "单位"),
    "status": ("Status", "定量状态"),
    "statement": ("Statement", "结果表述"),
    "reasons": ("Reasons", "理由"),
    "why": ("Why", "原因"),
    "what_to_do": ("What to do", "处理建议"),
    "where": ("Where", "涉及"),
    "every_analyte": ("all analytes", "全部目标物"),
    "whole_batch": ("whole batch", "整个批次"),
    "file": ("Injection", "数据文件"),
    "input_file": ("File", "文件"),
    "type": ("Type", "类型"),
    "check": ("Check", "项目"),
    "value": ("Value", "测得值"),
    "limit": ("Limit", "限值"),
    "outcome": ("Outcome", "判定"),
    "clause": ("Clause", "条款"),
    "ion": ("Ion", "离子"),
    "rt": ("RT (min)", "保留时间 (min)"),
    "area": ("Area", "峰面积"),
    "sn": ("S/N", "信噪比"),
    "identified": ("Identified", "定性符合"),
    "response": ("Response", "响应值"),
    "concentration": ("Concentration", "浓度"),
    "nominal": ("Nominal", "标称值"),
    "found": ("Found", "回算值"),
    "bias": ("Bias (%)", "偏差 (%)"),
    "model": ("Model", "模型"),
    "weighting": ("Weighting", "权重"),
    "slope": ("Slope", "斜率"),
    "intercept": ("Intercept", "截距"),
    "quadratic_term": ("Quadratic term", "二次项"),
    "from": ("From", "下限"),
    "to": ("To", "上限"),
    "component": ("Component", "分量"),
    "relative_u": ("Relative standard uncertainty (%)", "相对标准不确定度 (%)"),
    "combined": ("combined", "合成"),
    "content": ("Content by pre-analysis (%)", "预分析含量 (%)"),
    "weigh": ("Weigh (mg)", "称量质量 (mg)"),
    "volume": ("Volume (mL)", "定容体积 (mL)"),
    "standard_level": ("Standard (mg/mL)", "标准溶液 (mg/mL)"),
    "time": ("Time", "时间"),
    "user": ("Name", "姓名"),
    "reason": ("Reason", "理由"),
    "change": ("Change", "修改内容"),
    # facts
    "case_number": ("Case number", "案件编号"),
    "client": ("Client", "委托单位"),
    "matrix": ("Matrix", "基质"),
    "batch": ("Batch", "批次"),
    "method": ("Method", "检验方法"),
    "rules": ("Standard", "依据标准"),
    "sequence": ("Sequence sheet", "序列表"),
    "peaks": ("Peak table", "峰表"),
    "profile": ("Integration profile", "积分模板"),
    "laboratory": ("Laboratory", "检验机构"),
    "template": ("Word template", "报告模板"),
    "validation": ("Validation", "方法验证"),
    "software": ("Software", "软件"),
    "yes": ("yes", "是"),
    "no": ("no", "否"),
    "linear": ("linear", "线性"),
    "quadratic": ("quadratic", "二次"),
    "single_point": ("single point", "单点校正"),
    "none": ("none", "无"),
    "excluded": ("excluded", "已剔除"),
    "reviewed": ("reviewed", "已复核"),
    "reference": ("reference", "参比"),
    "internal_standard": ("internal standard", "内标"),
    "no_peak": ("no peak", "无峰"),
    "not_acquired": ("not acquired", "未采集"),
    "signal": ("signal", "信号"),
    "no_calibration": ("There is nothing to calibrate with.", "没有可用的校准。"),
    "ours_note": (
        "* The clause asks for the check; the figure is toxpeak's default.",
        "* 该条款要求此项核查，具体数值为 toxpeak 的默认值。",
    ),
    "plot_key": (
        "Shaded: the integrated area above its baseline. Bar under the trace: the stretch where noise was "
        "measured. Dotted line: the reference's retention time. ×10: drawn magnified.",
        "阴影：基线以上的积分面积；曲线下方横线：噪声测量区间；点线：参比样品的保留时间；×10：放大显示。",
    ),
    "grid_key": (
        "● detected   ○ not detected   ? inconclusive   ! needs attention   ✓ reviewed   "
        "✎ changed by hand. "
        "Select a cell for its evidence.",
        "● 检出　○ 未检出　? 无法判定　! 需要关注　✓ 已复核　✎ 经人工修改。点击单元格查看判定依据。",
    ),
    "negatives_note": (
        "The chromatograms and checks of analytes that were not detected are in the batch report.",
        "未检出目标物的色谱图和核查项目见批次报告。",
    ),
    "not_drawn": (
        "The chromatograms and checks are missing. Open this page in a current browser, with "
        "JavaScript on.",
        "缺少色谱图和核查项目。请用较新的浏览器打开本页，并启用 JavaScript。",
    ),
    "needs_script": (
        "Chromatograms and checks need JavaScript.",
        "显示色谱图和核查项目需要启用 JavaScript。",
    ),
    # plots and filters
    "minutes": ("Time (min)", "时间 (min)"),
    "spectra": (
        "Background-subtracted spectra: sample above, reference below",
        "扣除背景的质谱图：上为检材，下为参比样品",
    ),
    "curve": ("Calibration curve (■ QC, × excluded)", "校准曲线（■ 质控样，× 已剔除）"),
    "residuals": ("Residuals (%)", "残差 (%)"),
    "standard_trend": ("Internal standard's area", "内标峰面积"),
    "drift": (
        "Retention drift (% from median; ■ internal standard)",
        "保留时间漂移（相对中位数 %；■ 内标）",
    ),
    "identifying_runs": ("identification runs", "定性进样"),
    "assay_runs": ("assay runs", "定量进样"),
    "injection_number": ("Injection number", "进样序号"),
    "show": ("Show", "显示"),
    "all": ("All", "全部"),
    "search": ("Sample or analyte", "检材或目标物"),
    "close": ("Close", "关闭"),
    # signatures
    "analyst": ("Analyst", "检验人"),
    "reviewer": ("Reviewer", "复核人"),
    "approver": ("Authorised by", "授权签字人"),
    "signature": ("Signature and date", "签名及日期"),
    "signatures": ("Signatures", "签名"),
    "signed_electronically": ("Signed electronically", "已电子签名"),
    "not_signed": ("not signed", "未签名"),
    "key": ("Key", "密钥指纹"),
    "state": ("State", "状态"),
    "state_draft": ("DRAFT: not signed", "草稿：未签发"),
    "state_awaiting_reviewer": ("DRAFT: the reviewer has not signed", "草稿：待复核人签名"),
    "state_signed": ("Signed", "已签发"),
    "reopenings": ("Signatures withdrawn", "撤回签名记录"),
    "reopened": ("Results reopened", "撤回签名，重新复核"),
    "by_hand": ("Changed by hand", "人工修改"),
    "judgement": ("Analyst's judgement", "人工判定"),
    "judged": (
        "Analyst's judgement: {verdict} ({user}, {time}). Justification: {why}",
        "人工判定：{verdict}（{user}，{time}）。依据：{why}",
    ),
    # curves, QCs and the workbook
    "curves": ("Calibration curves", "校准曲线"),
    "qcs": ("QCs and calibrators", "质控样与校准点"),
    "qc_table": ("Quality controls", "质控样"),
    "no_qcs": ("The batch has no QCs.", "本批次未设质控样。"),
    "equation": ("Equation", "回归方程"),
    "range_of": ("Range", "定量范围"),
    "cutoff_of": ("cutoff", "阈值"),
    "unconverted": ("before conversion to the specimen", "未折算至检材"),
    "calibrators_within": ("Calibrators within limits", "合格校准点"),
    "accuracy": ("Accuracy (%)", "准确度 (%)"),
    "allowed": ("Allowed (%)", "允许范围 (%)"),
    "ion_ratios": ("Ion ratios", "离子丰度比"),
    "ions": ("Ions", "离子（对）"),
    "ratio": ("Ratio (%)", "丰度比 (%)"),
    "as_reported": ("As reported", "报告值"),
    "grid": ("Overview", "结果总览"),
    "record": ("Review record", "复核与签发记录"),
    "workbook_key": (
        "Amounts here are rounded by GB/T 8170; the other sheets hold them unrounded. ✎ changed by hand.",
        "本表含量按 GB/T 8170 修约，其余各表保存未修约值。✎ 经人工修改。",
    ),
    # counts and punctuation
    "n_samples": ("{} samples", "{} 份检材"),
    "n_analytes": ("{} analytes", "{} 种目标物"),
    "n_injections": ("{} injections", "{} 针"),
    "aside": ("{} ({})", "{}（{}）"),
    "comma": (", ", "、"),
    "semicolon": ("; ", "；"),
    "colon": (": ", "："),
    "space": (" ", ""),
    # the case report
    "test_report": ("Test report", "检验报告"),
    "report_number": ("Report number", "报告编号"),
    "received": ("Date received", "受理日期"),
    "analysed": ("Date of analysis", "检验日期"),
    "issued": ("Date of issue", "签发日期"),
    "instrument": ("Instrument", "检验仪器"),
    "specimens": ("Specimens", "检材情况"),
    "specimen": ("Specimen", "检材编号"),
    "specimen_kind": ("Kind", "检材种类"),
    "description": ("Description", "检材描述"),
    "quantity": ("Quantity taken", "取样量"),
    "result": ("Result", "检验结果"),
    "lod_or_range": ("LOD or range", "检出限或定量范围"),
    "notes": ("Notes", "备注"),
    "annex": ("Annex: evidence", "附件：判定依据"),
    "values_by_injection": ("Value [injection]", "测得值［进样编号］"),
    "number_key": (
        "[1]: the injection with that number in the table of inputs.",
        "[1]：输入文件表中该编号的进样。",
    ),
    "end_of_report": ("End of the report. Its annex follows.", "正文结束，后附判定依据。"),
    "results_hash": ("SHA-256 of the signed results", "所签结果的 SHA-256"),
    "another_case": ("[another case]", "［其他案件］"),
    "by_hand_note": (
        "✎ A manual change bears on this result. One made to another case is in the batch report only.",
        "✎ 该结果受人工修改影响；对其他案件的修改仅见于批次报告。",
    ),
    "rounding": (
        "Figures are rounded by GB/T 8170: amounts to three significant figures, or to the place of "
        "their uncertainty. Limits are applied before rounding, and a figure keeps more digits where "
        "rounding would take it onto or across its limit.",
        "数值按 GB/T 8170 修约：含量保留三位有效数字，给出不确定度时与其末位对齐。"
        "判定采用全数值比较法；修约后将等于或越过限值的，增加保留位数。",
    ),
    # reprocessing
    "reprocessed": ("Changes after reprocessing", "重新处理后的变化"),
    "changed_verdict": ("Verdicts that changed", "结论有变化"),
    "changed_amount": ("Amounts that changed", "含量有变化"),
    "before": ("Before", "原结果"),
    "after": ("Now", "现结果"),
    "batches": ("Batches", "批次"),
    "compared": ("compared", "已比对"),
    "nothing_to_compare": (
        "processed; no earlier results to compare with",
        "已处理；没有可比对的原结果",
    ),
    "not_processed": ("not processed", "未能处理"),
    "unreadable_runs": ("Unreadable runs", "无法读取的数据文件"),
}


@cache
def words(lang: Language) -> dict[str, str]:
    """Injection types are under `type_blank` and the like."""
    fixed = {key: pair[lang == "zh"] for key, pair in (_WORDS | CHECK_WORDS | FLAG_WORDS).items()}
    return fixed | {f"type_{kind}": text.get(lang) for kind, text in INJECTION_TYPES.items()}


@cache
def script_words(lang: Language, script: str = "overview.js") -> dict[str, str]:
    """Those that a page's script may ask for. Every case report carries them, and not the rest."""
    named = set(re.findall(r"\w+", asset("evidence.js") + asset(script)))
    return {
        key: text
        for key, text in words(lang).items()
        if key in named or key in CHECK_WORDS or key in FLAG_WORDS or key.startswith("type_")
    }
