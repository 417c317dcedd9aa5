"""What the quantitative stage says, and what it asks the analyst to do."""

from pipeline.results.wording import phrase
from pipeline.text import Text

_RECALIBRATE = Text(
    "Calibrate again, or exclude a faulty calibrator with a reason.",
    "请重新校准，或注明理由后剔除异常校准点。",
)
_AGAIN = Text(
    "Weigh or extract the sample again and repeat the determination.", "请重新取样并重新测定。"
)

NO_CALIBRATION = phrase(
    "no_calibration", "The batch has nothing to calibrate with.", "本批次没有可用于定量的校准样品。"
)
NO_CURVE = phrase(
    "curve_failed",
    "Too few calibrators give a response to fit a curve.",
    "有响应的校准点过少，无法拟合曲线。",
    _RECALIBRATE,
)
CURVE_TURNS = phrase(
    "curve_failed",
    "The curve does not rise over its whole range.",
    "校准曲线在其范围内并非单调上升。",
    _RECALIBRATE,
)
LOW_R = phrase(
    "curve_failed",
    "The curve's r is {r}; it must be {limit}.",
    "校准曲线 r = {r}，要求 {limit}。",
    _RECALIBRATE,
)
CALIBRATORS_OFF = phrase(
    "curve_failed",
    "Only {passed} of {total} calibrators back-calculate within their limits.",
    "{total} 个校准点中仅 {passed} 个的回算偏差在允许范围内。",
    _RECALIBRATE,
)
POINT_FAILED = phrase(
    "single_point_failed",
    "The single-point reference {file} gives no sound response.",
    "单点校正对照 {file} 无可靠响应。",
    _RECALIBRATE,
)
QCS_OFF = phrase(
    "qc_failed",
    "Only {passed} of {total} QCs are within their limits.",
    "{total} 个质控样中仅 {passed} 个在允许范围内。",
    Text("Find the cause and repeat the batch.", "请查明原因后重新测定本批次。"),
)
CALIBRATOR_UNREADABLE = phrase(
    "provisional",
    "The calibration lacks {file}, which could not be read.",
    "校准缺少无法读取的 {file}。",
    _RECALIBRATE,
)
FEW_LEVELS = phrase(
    "provisional",
    "The curve has {count} levels, where the standard asks for {needed}.",
    "校准曲线仅 {count} 个浓度点，标准要求 {needed} 个。",
)
FEW_PREPARATIONS = phrase(
    "provisional",
    "The single point rests on {count} {control}, where the standard asks for {needed}.",
    "单点校正使用了 {count} 份{control}，标准要求 {needed} 份。",
)
FEW_ALIQUOTS = phrase(
    "provisional",
    "{count} aliquot was determined, where the standard asks for {needed}.",
    "仅测定 {count} 份平行样，标准要求 {needed} 份。",
)
FEW_INJECTIONS = phrase(
    "provisional",
    "An aliquot has {count} injection, where the standard asks for {needed} or more.",
    "有平行样仅进样 {count} 次，标准要求至少 {needed} 次。",
)
OVER_DILUTED = phrase(
    "provisional",
    "The dilution of {dilution} is beyond the validated {validated}.",
    "稀释倍数 {dilution} 超出已验证的 {validated}。",
    Text("Validate this dilution.", "请验证该稀释倍数的可靠性。"),
)
DISTORTED = phrase(
    "provisional",
    "The peak is saturated, truncated or skimmed, or has a glitch, a gap or an uneven baseline.",
    "色谱峰饱和、被截断或经切线撇去，或存在异常数据点、数据点缺失或基线不平。",
)
NO_WEIGHING = phrase(
    "provisional",
    "The standard reports a content, but the sheet gives no mass and volume.",
    "标准要求报告含量，但序列表未给出称样量和定容体积。",
    Text("Fill in mass_mg and volume_ml.", "请填写称样量和定容体积。"),
)
BEYOND_PASSING = phrase(
    "beyond_passing",
    "The level lies beyond the last calibrator that back-calculates within its limit.",
    "该浓度位于回算合格的校准点范围之外。",
    Text("Look at the curve before signing.", "签发前请查看校准曲线。"),
)
IMPOSSIBLE = phrase(
    "over_100_percent",
    "The content comes out above 100 %.",
    "含量计算结果超过 100 %。",
    Text("Check mass, volume and dilution.", "请核对称样量、定容体积和稀释倍数。"),
)
BELOW_RANGE = phrase(
    "below_range",
    "The level is below the range, which starts at {limit} {unit}.",
    "浓度低于定量范围下限 {limit} {unit}。",
    Text("For an amount, calibrate at a lower level.", "如需定量，请以更低浓度校准。"),
)
ABOVE_RANGE = phrase(
    "above_range",
    "The level is above the range, which ends at {limit} {unit}.",
    "浓度高于定量范围上限 {limit} {unit}。",
    Text("Dilute the sample and repeat the determination.", "请稀释后重新测定。"),
)
OTHER_DILUTION = phrase(
    "other_dilution",
    "{file} is set aside for an injection of the sample that is within the range.",
    "{file} 未被采用，改用该检材在定量范围内的进样。",
)
DUPLICATES_DIFFER = phrase(
    "duplicates_differ",
    "The aliquots differ by {rd} %; the limit is {limit} %.",
    "平行样相对相差为 {rd} %，限值为 {limit} %。",
    _AGAIN,
)
INJECTIONS_DIFFER = phrase(
    "injections_differ",
    "Repeat injections of one aliquot differ by {rd} %.",
    "同一平行样的重复进样相差 {rd} %。",
    Text("Look at the traces before signing.", "签发前请查看色谱图。"),
)
SCATTERED = phrase(
    "scattered",
    "No aliquot is an outlier, but their RSD is {rsd} %.",
    "各平行样无异常值，但 RSD 为 {rsd} %。",
    Text("Check that the sample is homogeneous.", "请检查样品是否均匀。"),
)
OUTLIER = phrase(
    "outlier",
    "Aliquot {aliquot} is an outlier and was left out.",
    "平行样 {aliquot} 为异常值，已剔除。",
)
TWO_OUTLIERS = phrase(
    "two_outliers", "Two aliquots are outliers.", "有两份平行样为异常值。", _AGAIN
)
NO_ASSAY = phrase(
    "no_assay", "The sample has no injection for quantitation.", "该检材没有定量进样。"
)
NO_ASSAY_PEAK = phrase(
    "no_assay_peak",
    "The assay run {file} has no peak that matches the reference.",
    "定量进样 {file} 中没有与参照一致的色谱峰。",
    _AGAIN,
)
WEIGH = phrase(
    "weighing_plan",
    "The pre-analysis gives about {content} %.",
    "预分析含量约为 {content} %。",
    Text(
        "For the assay weigh {mass} mg into {volume} mL, with a dilution of {dilution}.",
        "准确定量请称取 {mass} mg，定容至 {volume} mL，稀释倍数 {dilution}。",
    ),
)
NO_UNCERTAINTY = phrase(
    "uncertainty_incomplete",
    "No uncertainty is given, for lack of: {parts}.",
    "缺少以下分量，未给出不确定度：{parts}。",
)

REPEATABILITY = Text("repeatability", "重复性")
CALIBRATION = Text("calibration", "校准")
PURITY = Text("purity of the standard", "标准物质纯度")
BALANCE = Text("balance", "天平")
VOLUMES = Text("volumes", "体积")

ALIQUOT = Text("Aliquot {aliquot}: ", "平行样 {aliquot}：")
MEAN = Text(
    "Mean = ({values}) / {count} = {mean} {unit}", "平均值 = ({values}) / {count} = {mean} {unit}"
)
