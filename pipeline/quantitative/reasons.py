"""What the quantitative stage says, and what it asks the analyst to do."""

from pipeline.records.wording import phrase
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
CALIBRATOR_FAILS = phrase(
    "calibrator_failed",
    "Enough calibrators pass, but not {files}.",
    "合格校准点比例符合要求，但以下校准点不合格：{files}。",
    Text("Look at the curve before signing.", "签发前请查看校准曲线。"),
)
QC_FAILS = phrase(
    "qc_outside",
    "Enough QCs pass, but not {files}.",
    "合格质控样比例符合要求，但以下质控样不合格：{files}。",
    Text("Look for the cause before signing.", "签发前请查明原因。"),
)
REFERENCES_DIFFER = phrase(
    "references_differ",
    "The injections {files} should respond alike, and differ by {rd} %; the limit is {limit} %.",
    "{files} 响应值的相对相差为 {rd} %，超出限值 {limit} %。",
    _RECALIBRATE,
)
LEVELS_DIFFER = phrase(
    "levels_differ",
    "The single point's response for each unit of level is {rd} % from that of any other level.",
    "该单点校正对照的响应因子与其他浓度点相差至少 {rd} %。",
    Text(
        "Check the levels in the sheet, and how they were prepared.",
        "请核对序列表中的浓度及其配制过程。",
    ),
)
MATRIX_DIFFERS = phrase(
    "provisional",
    "The curve is in solvent, and reads the spike {file} with a bias of {bias} %.",
    "校准曲线以溶剂配制，据其测得添加样品 {file} 的偏差为 {bias} %。",
    Text("Calibrate in the sample's matrix.", "请以与检材相似的基质配制校准曲线。"),
)
FOREIGN_PEAK = phrase(
    "provisional",
    "The curve holds {file}, whose peak may not be this level of the analyte.",
    "校准点 {file} 的色谱峰可能不是该浓度的目标物。",
    _RECALIBRATE,
)
POINT_STANDARD = phrase(
    "internal_standard_unusual",
    "In the single point at {level}, the internal standard's area is unlike the other references'.",
    "浓度为 {level} 的单点校正对照中，内标峰面积与其他参比样品相差较大。",
    Text("Check its peak, and how much of it was added.", "请检查内标色谱峰及内标加入量。"),
)
SHORT_SERIES = phrase(
    "short_series",
    "The samples hold the internal standard, as for the curve, but {count} levels of standards are too few for one.",
    "检材含有内标，系按标准曲线法制备，但标准溶液仅 {count} 个浓度点，不足以构成曲线。",
    Text(
        'Type these rows "calibrator" to use them as a curve, or set quantitation.mode to single_point.',
        "如用作曲线，请将这些行的类型改为“校准”；否则请将 quantitation.mode 设为 single_point。",
    ),
)
OPEN_BRACKET = phrase(
    "provisional",
    "The method brackets its samples, and these have calibrators on one side only.",
    "方法要求在检材前后均进行校准，但这些检材仅一侧有校准样品。",
    Text("Inject calibrators before and after them.", "请在其前后均进样校准样品。"),
)
CALIBRATOR_UNREADABLE = phrase(
    "provisional",
    "The calibration lacks {file}, which could not be read.",
    "{file} 无法读取，未参与校准。",
    _RECALIBRATE,
)
FEW_LEVELS = phrase(
    "provisional",
    "The curve has {count} levels, where the standard asks for {needed}.",
    "校准曲线仅 {count} 个浓度点，标准要求 {needed} 个。",
)
FEW_PREPARATIONS = phrase(
    "provisional",
    "The single point at {level} rests on {count} {control}, where the standard asks for {needed}.",
    "浓度为 {level} 的单点校正使用了 {count} 份{control}，标准要求 {needed} 份。",
)
FEW_ALIQUOTS = phrase(
    "provisional",
    "{count} aliquot was determined, where the standard asks for {needed}.",
    "仅取 {count} 份检材测定，标准要求平行测定 {needed} 份。",
)
FEW_INJECTIONS = phrase(
    "provisional",
    "An aliquot has {count} injection, where the standard asks for {needed} or more.",
    "平行样仅进样 {count} 次，标准要求每份至少进样 {needed} 次。",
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
    "色谱峰饱和、被截断或采用切线积分，或存在异常数据点、数据点缺失或基线不平。",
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
    Text("For an amount, calibrate at a lower level.", "如需定量，请增加更低浓度的校准点。"),
)
ABOVE_RANGE = phrase(
    "above_range",
    "The level is above the range, which ends at {limit} {unit}.",
    "浓度高于定量范围上限 {limit} {unit}。",
    Text("Dilute the sample and repeat the determination.", "请稀释后重新测定。"),
)
ABOVE_RANGE_STILL = phrase(
    "above_range",
    "The level is above the range, which ends at {limit} {unit}. Diluting the extract changes no area ratio.",
    "浓度高于定量范围上限 {limit} {unit}；稀释提取液不改变峰面积比。",
    Text(
        "Dilute the specimen before adding the internal standard, and repeat.",
        "请在加入内标之前稀释检材，然后重新测定。",
    ),
)
EITHER_SIDE = phrase(
    "dilutions_differ",
    "One aliquot is above its range and another below.",
    "一份平行样高于定量范围，另一份低于定量范围。",
    _AGAIN,
)
DILUTIONS_DIFFER = phrase(
    "dilutions_differ",
    "{file}, at another dilution, contradicts the rest of the sample's injections.",
    "另一稀释倍数的进样 {file} 与该检材其余进样的结果矛盾。",
    Text(
        "Check the dilutions in the sheet, and repeat the determination.",
        "请核对序列表中的稀释倍数，并重新测定。",
    ),
)
DILUTION_UNVALIDATED = phrase(
    "dilution_not_validated",
    "The sample was diluted {dilution}-fold, and the method states no validated dilution.",
    "检材稀释了 {dilution} 倍，但方法未给出已验证的稀释倍数。",
)
NOT_VALIDATED = phrase(
    "provisional",
    "The method's validation study does not cover amounts.",
    "方法验证未涵盖定量。",
)
NO_NOMINAL_SPECIMEN = phrase(
    "mass_unused",
    "The sheet gives the specimen's {key}, but nothing says how much the calibrators stand for.",
    "序列表给出了检材的 {key}，但校准样品的取样量未知，未作校正。",
    Text(
        "Give {key} under `specimen` in the method, or on the calibrators' rows.",
        "请在方法的 specimen 项或校准样品各行中填写 {key}。",
    ),
)
SPECIMEN_UNLIKELY = phrase(
    "specimen_unlikely",
    "The specimen's mass or volume in the sheet multiplies the result by {factor}.",
    "按序列表中的取样量校正，结果需乘以 {factor}。",
    Text("Check its unit: mg for a mass, mL for a volume.", "请核对单位：质量为 mg，体积为 mL。"),
)
CORRECTED_TWICE = phrase(
    "dilution_counted_twice",
    "The dilution of {dilution} is also what the small specimen calls for, and both were applied.",
    "稀释倍数 {dilution} 与取样量校正系数相同，两者均已计入。",
    Text(
        "If the dilution only makes up for the specimen's size, clear it.",
        "若该稀释倍数仅用于补偿取样量，请将其清除。",
    ),
)
SPECIMEN_UNUSED = phrase(
    "mass_unused",
    "The sheet gives a mass or volume, for which a level in {unit} cannot be corrected.",
    "序列表给出了质量或体积，但以 {unit} 表示的含量无法据此校正。",
    Text(
        "If samples and calibrators differ in it, give the ratio as the dilution.",
        "若检材与校准样品的取样量不同，请将其比值填作稀释倍数。",
    ),
)
AS_BASE = phrase(
    "salt_factor",
    "The calibrators' levels are multiplied by {factor}, to convert between salt and base.",
    "校准浓度已乘以盐与游离碱的换算系数 {factor}。",
)
BY_ADDITION = phrase(
    "standard_addition", "The amount is by standard addition.", "含量以标准加入法测定。"
)
_ADD_AGAIN = Text("Prepare the series of additions again.", "请重新制备标准加入系列。")
NO_UNFORTIFIED = phrase(
    "addition_failed",
    "Standard addition needs an aliquot to which nothing was added.",
    "标准加入法需要一份未加标的平行样。",
    _ADD_AGAIN,
)
ADDITIONS_UNLIKE = phrase(
    "addition_failed",
    "The tubes of one series of additions differ in dilution or weighing.",
    "同一标准加入系列的各管稀释倍数或称样量不同。",
    Text("Give each series its own aliquot.", "请为每个系列填写各自的平行样编号。"),
)
ADDITION_FAILED = phrase(
    "addition_failed",
    "{file}, of the series of additions, gives no sound response.",
    "标准加入系列中的 {file} 无可靠响应。",
    _ADD_AGAIN,
)
ADDITION_MISSES = phrase(
    "addition_failed",
    "The line of the additions misses the unfortified aliquot by {bias} %.",
    "标准加入直线偏离未加标平行样 {bias} %。",
    _ADD_AGAIN,
)
ADDITIONS_SMALL = phrase(
    "provisional",
    "Even the largest addition is less than the sample holds, so the line is followed far.",
    "最大加入量低于检材本身的含量，外推范围过大。",
    Text("Repeat with larger additions.", "请加大加入量后重新测定。"),
)
ADDITION_DISTORTED = phrase(
    "provisional",
    "A peak in the series of additions is distorted.",
    "标准加入系列中有色谱峰失真。",
    Text("Look at the traces before signing.", "签发前请查看色谱图。"),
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
    "The run {file} has no peak that matches the reference.",
    "定量进样 {file} 中没有与参比样品一致的色谱峰。",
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
