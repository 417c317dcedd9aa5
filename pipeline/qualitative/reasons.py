"""What the qualitative stage says, and what it asks the analyst to do."""

from pipeline.records.wording import phrase
from pipeline.text import Text

_LOOK = Text("Look at the traces before signing.", "签发前请查看色谱图。")
_REINJECT = Text("Inject the sample again.", "请重新进样。")
_REEXTRACT = Text("Extract and inject the sample again.", "请重新提取并进样。")
_SEPARATE = Text(
    "Look for an interference; repeat with better separation if there is one.",
    "请检查是否存在干扰；如有，改善分离后重新检验。",
)
_WITH_CONTROL = Text("Repeat the sample together with a {control}.", "请与{control}一同重新检验。")
_AFTER_BLANK = Text(
    "Inject the sample again after a clean blank.", "请在无干扰的空白之后重新进样。"
)

IDENTIFIED = phrase(
    "identified", "It matches the {control} of this batch.", "定性指标与本批次的{control}一致。"
)
NO_PEAK = phrase("no_peak", "No peak at the reference's time.", "参比保留时间处未见色谱峰。")
UNDER_FLOOR = phrase(
    "under_floor",
    "A signal under the detection floor, which does not identify the analyte.",
    "信号低于响应下限，不足以确认目标物。",
)
MATCH_UNDER_FLOOR = phrase(
    "match_under_floor",
    "Time, ions and ratios match the reference, but the response is under the detection floor.",
    "保留时间、特征离子及丰度比均与参比样品一致，但响应低于响应下限。",
    _LOOK,
)
BLANK_UNDER_FLOOR = phrase(
    "blank_under_floor",
    "The blank {file} matches the reference in time, ions and ratios, under the detection floor.",
    "空白 {file} 的保留时间、特征离子及丰度比均与参比样品一致，但响应低于响应下限。",
    _LOOK,
)
LIKE_BLANK = phrase(
    "like_blank",
    "The signal is a trace under the LOD, such as the blank has too.",
    "仅见低于检出限的痕量信号，空白中同样存在。",
)
NEAR_BLANK = phrase(
    "like_blank",
    "The signal reaches the LOD only together with a trace that the blank has too.",
    "扣除空白中同样存在的痕量信号后，响应低于检出限。",
    Text("Find where the trace comes from, and repeat.", "请查明痕量信号的来源后重新检验。"),
)
OFF_TIME = phrase(
    "off_time",
    "There is a peak, but not at the reference's retention time.",
    "存在色谱峰，但保留时间与参比样品不符。",
    _LOOK,
)
QUALIFIER_ONLY = phrase(
    "qualifier_only",
    "A qualifier has a peak; the quantifier has none.",
    "定性离子有峰，定量离子无峰。",
    _LOOK,
)
NOISY = phrase(
    "noisy",
    "A signal above the detection floor does not stand out from the noise.",
    "信号高于响应下限，但信噪比不足。",
    _LOOK,
)
MASKED = phrase(
    "masked",
    "The qualifiers are on time, but another peak may hide the quantifier.",
    "定性离子保留时间相符，但定量离子可能被其他色谱峰掩盖。",
    _SEPARATE,
)
RATIO = phrase(
    "ion_ratio",
    "The ion ratio {detail} is out of tolerance: {value} % against {limit} %.",
    "离子丰度比 {detail} 超出允许范围：{value} %，允许 {limit} %。",
    _SEPARATE,
)
MASS = phrase(
    "mass_error",
    "The mass error of {detail} is {value} {unit}; the limit is {limit}.",
    "{detail} 的质量偏差为 {value} {unit}，限值为 {limit}。",
    Text("Check the mass calibration and inject again.", "请检查质量轴校准后重新进样。"),
)
DEAD_TIME = phrase(
    "dead_time",
    "The peak elutes too near the dead time.",
    "色谱峰保留时间过于接近死时间。",
    Text(
        "Repeat under conditions that retain the analyte.", "请调整色谱条件以增加保留后重新检验。"
    ),
)
NO_QUALIFIER = phrase(
    "qualifier_missing",
    "The quantifier is on time and above the detection floor, but {ions} does not confirm it.",
    "定量离子保留时间相符且高于响应下限，但未得到 {ions} 的确认。",
    _SEPARATE,
)
NEAR_TIME = phrase(
    "near_time",
    "All ions are present, just outside the retention time tolerance.",
    "各特征离子均出现，但保留时间略超出允许范围。",
    Text(
        "Inject again next to a reference, or spike the extract.",
        "请紧邻参比样品重新进样，或向提取液加标确认。",
    ),
)
BURIED = phrase(
    "noisy",
    "The qualifiers are on time, but the quantifier does not stand out from its noise.",
    "定性离子保留时间相符，但定量离子信噪比不足。",
    _SEPARATE,
)
FAR_FROM_METHOD = phrase(
    "far_from_method",
    "The references have their peak at {found} min, and the method says {nominal} min.",
    "参比样品的色谱峰位于 {found} min，而方法给出 {nominal} min。",
    Text(
        "Check that it is the right peak, and correct the method's time.",
        "请确认该峰无误，并更正方法中的保留时间。",
    ),
)
NOT_MADE = phrase(
    "check_not_made",
    "The {what} could not be checked: the peak table lacks the value.",
    "峰表缺少相应数值，无法核对{what}。",
    Text(
        "Supply the missing value, or process the raw files.",
        "请补充缺失数值，或直接处理原始数据。",
    ),
)
RETENTION_TIME = Text("retention time", "保留时间")
ACCURATE_MASS = Text("accurate mass", "精确质量数")
NO_RELATIVE_TIME = phrase(
    "no_relative_time",
    "The relative retention time needs the internal standard, which was not found.",
    "未检出内标，无法计算相对保留时间。",
    _REEXTRACT,
)
NOT_ACQUIRED = phrase(
    "not_acquired",
    "{ions} was not acquired at the analyte's time.",
    "目标物保留时间处未采集 {ions}。",
    Text("Acquire or export that ion, or correct the method.", "请采集或导出该离子，或更正方法。"),
)
UNREADABLE = phrase(
    "unreadable",
    "The run {file} could not be read.",
    "无法读取数据文件 {file}。",
    Text("Restore or convert the file, or inject again.", "请恢复或重新转换该文件，或重新进样。"),
)
NO_REFERENCE = phrase(
    "no_reference",
    "The batch has no sound {control}, so there is nothing to compare with.",
    "本批次没有合格的{control}，无法比对。",
    _WITH_CONTROL,
)
NO_CONTROL = phrase(
    "control_missing",
    "The batch has no {control} to show that the analyte would be found.",
    "本批次缺少{control}，无法证明目标物可被检出。",
    _WITH_CONTROL,
)
CONTROL_FAILED = phrase(
    "control_failed",
    "The analyte was not found in the lowest control, {file}.",
    "最低浓度对照 {file} 中未检出目标物。",
    Text("Prepare the control again and repeat the batch.", "请重新制备对照并重新检验本批次。"),
)
_CHECK_REFERENCE = Text(
    "Look at its traces; correct the peak in review, or exclude it with a reason.",
    "请查看其色谱图；在复核中更正色谱峰，或注明理由后剔除。",
)
REFERENCE_DISAGREES = phrase(
    "reference_rejected",
    "Not used as a reference, for a retention time or ion ratio unlike the others': {files}.",
    "保留时间或离子丰度比与其他参比样品不一致，未用作参比样品：{files}。",
    _CHECK_REFERENCE,
)
REFERENCE_EMPTY = phrase(
    "reference_rejected",
    "Not used as a reference, for lack of the analyte's ions: {files}.",
    "目标物特征离子不全，未用作参比样品：{files}。",
    _CHECK_REFERENCE,
)
REFERENCE_DAMAGED = phrase(
    "reference_in_doubt",
    "The result rests on a reference whose peak is distorted, as by overload or a gap: {files}.",
    "结果所依据的参比样品色谱峰失真（如过载、数据点缺失）：{files}。",
    Text(
        "Look at its traces; inject it again, or exclude it with a reason.",
        "请查看其色谱图；重新进样，或注明理由后剔除。",
    ),
)
_RESTORE = Text("Restore the right file, or inject again.", "请恢复正确的数据文件，或重新进样。")
REFERENCE_COPIED = phrase(
    "reference_in_doubt",
    "The result rests on a reference whose run is the same as another row's: {files}.",
    "结果所依据的参比样品与另一行的数据文件完全相同：{files}。",
    _RESTORE,
)
SAME_RUN = phrase(
    "same_run",
    "The run is the same, byte for byte, as that of another row of the sheet.",
    "该数据文件与序列表中另一行的数据文件完全相同。",
    _RESTORE,
)
CONTROL_EMPTY = phrase(
    "control_not_found",
    "The analyte was not found in the {control} {file}.",
    "{control} {file} 中未检出目标物。",
    Text(
        "Find the cause, and repeat the samples since the last sound control.",
        "请查明原因，并重新检验上一个合格对照之后的检材。",
    ),
)
ADDITION_EMPTY = phrase(
    "addition_not_found",
    "The analyte was added to portions of this sample, and not found in them: {files}.",
    "该检材的加标样 {files} 中未检出目标物。",
    Text(
        "Find what hides the analyte in this specimen, and repeat.",
        "请查明该检材中掩盖目标物的原因后重新检验。",
    ),
)
PEAK_IN_ASSAY = phrase(
    "peak_in_assay",
    "The instrument that quantifies shows a peak at the analyte's time in this sample: {files}.",
    "该检材的定量进样 {files} 在目标物保留时间处有色谱峰。",
    Text(
        "Check that both instruments ran this sample, and that the peak is another compound's.",
        "请确认两台仪器所测为同一检材，且该峰属于其他化合物。",
    ),
)
CONTROL_LOW = phrase(
    "control_low",
    "The {control} {file}, next to this sample in the sequence, reads too low.",
    "序列中与该检材相邻的{control} {file} 测定值偏低。",
    Text("Check that the sensitivity has held.", "请确认灵敏度未下降。"),
)
QC_UNCONFIRMED = phrase(
    "qc_not_identified",
    "The QC {file} does not meet the criteria for identification.",
    "质控样 {file} 不符合定性条件。",
    _CHECK_REFERENCE,
)
CONTROL_STANDARD = phrase(
    "control_internal_standard",
    "The internal standard is missing, off time or far from its usual area in {files}.",
    "{files} 中的内标缺失、保留时间不符或峰面积明显异常。",
    _CHECK_REFERENCE,
)
CONTROL_SOLUTION = Text("{level} mg/mL control solution", "{level} mg/mL 质控标准工作溶液")
NO_BLANK = phrase(
    "blank_missing",
    "No {control} speaks for this injection.",
    "该针缺少相应的{control}。",
    _WITH_CONTROL,
)
BLANK_INTERFERES = phrase(
    "blank_interferes",
    "The blank {file} shows the analyte or an interference.",
    "空白 {file} 中出现目标物或干扰。",
    Text("Find the contamination, then repeat the batch.", "请查明污染来源后重新检验本批次。"),
)
BLANK_UNKNOWN = phrase(
    "blank_unknown",
    "The blank {file} could not be judged.",
    "无法判断空白 {file} 是否无干扰。",
    Text("Repeat the sample with a blank and a control.", "请与空白及对照一同重新检验。"),
)
BLANK_TRACE = phrase(
    "blank_trace",
    "The blank {file} has a trace under the LOD, which does not interfere.",
    "空白 {file} 中有低于检出限的痕量信号，不构成干扰。",
)
BLANK_WITHOUT_STANDARD = phrase(
    "blank_without_standard",
    "The blank {file} does not count, for it lacks the internal standard.",
    "空白 {file} 中未检出内标，不能作为空白样品。",
    Text("Prepare and inject a blank with internal standard.", "请制备含内标的空白样品并进样。"),
)
BLANK_COUNTS_ANYWAY = Text(
    "The blank {file} lacks an internal standard, so nothing shows that it was injected. It was counted.",
    "空白 {file} 中未检出内标，无法证明其进样正常；仍按空白计。",
)
CARRY_OVER_OWN = phrase(
    "carry_over_own",
    "A far stronger injection of this sample came just before; carry-over may raise the amount.",
    "前一针为本检材的高浓度进样，其残留可能使含量偏高。",
    _AFTER_BLANK,
)
CARRY_OVER_BLANK = phrase(
    "carry_over",
    "Possible carry-over: the peak is at most {factor} times that of the blank just before it.",
    "可能存在残留：响应未超过前一针空白的 {factor} 倍。",
    _REEXTRACT,
)
CARRY_OVER_PREVIOUS = phrase(
    "carry_over",
    "Possible carry-over: the peak is under {percent} % of that in the injection just before it.",
    "可能存在残留：响应低于前一针的 {percent} %。",
    _AFTER_BLANK,
)
CARRY_OVER_UNKNOWN = phrase(
    "carry_over_unknown",
    "Carry-over cannot be ruled out: the injection just before could not be measured.",
    "前一针无有效数据，不能排除残留。",
    _AFTER_BLANK,
)
STANDARD_LOST = phrase(
    "internal_standard",
    "The internal standard {name} was not found.",
    "未检出内标{name}。",
    _REEXTRACT,
)
STANDARD_OFF_TIME = phrase(
    "internal_standard",
    "The internal standard {name} is off time.",
    "内标{name}保留时间不符。",
    _REINJECT,
)
STANDARD_WEAK = phrase(
    "internal_standard",
    "The internal standard {name} has only {value} % of its area in the references.",
    "内标{name}峰面积仅为参比样品的 {value} %。",
    _REEXTRACT,
)
STANDARD_DILUTED = phrase(
    "internal_standard",
    "The internal standard {name} has only {value} % of its area in the references.",
    "内标{name}峰面积仅为参比样品的 {value} %。",
    Text(
        "If the extract was diluted, give that as extract_dilution; else extract again.",
        "如稀释的是提取液，请填入 extract_dilution 列；否则请重新提取。",
    ),
)
STANDARD_STRONG = phrase(
    "internal_standard",
    "The internal standard {name} has {value} % of its area in the references, too much for an amount.",
    "内标{name}峰面积为参比样品的 {value} %，过高，不能用于定量。",
    _REEXTRACT,
)
STANDARD_UNUSUAL = phrase(
    "internal_standard_unusual",
    "The internal standard {name} is outside {window} % of its area in the references.",
    "内标{name}峰面积不在参比样品的 {window} % 范围内。",
    Text("Check its peak, and how much of it was added.", "请检查内标色谱峰及内标加入量。"),
)
STANDARD_UNKNOWN = phrase(
    "internal_standard",
    "The internal standard {name} could not be compared with a reference.",
    "内标{name}无法与参比样品比对。",
    Text("Repeat with a reference that holds it.", "请与含内标的参比样品一同重新检验。"),
)
STANDARD_NEEDED = phrase(
    "internal_standard",
    "A negative result needs an internal standard, and the method has none.",
    "阴性结果须检出内标，但方法未设置内标。",
    Text("Add the internal standard to the method.", "请在方法中加入内标。"),
)
WEAK_SOLUTION = phrase(
    "sample_solution",
    "A negative result needs a sample solution of {limit} mg/mL, which the sheet does not show.",
    "阴性结果须采用 {limit} mg/mL 的样品溶液，而序列表未表明达到该浓度。",
    Text(
        "Give mass_mg and volume_ml, or inject a solution of {limit} mg/mL.",
        "请填写称样量和定容体积，或进样 {limit} mg/mL 的样品溶液。",
    ),
)
TOO_FEW_IONS = phrase(
    "too_few_ions",
    "Identification needs {needed} ions, and the method has {count}.",
    "定性至少需要 {needed} 个特征离子（对），方法中仅有 {count} 个。",
    Text("Confirm with more ions.", "请增加特征离子（对）进行确认。"),
)
TECHNIQUES = phrase(
    "techniques",
    "The techniques used do not suffice for a conclusion.",
    "所用检测方法不足以得出结论。",
    Text("Confirm by mass spectrometry.", "请用质谱法确认。"),
)
OTHER_TECHNIQUE = phrase(
    "other_technique",
    "The identification also rests on {names}, whose result toxpeak has not seen.",
    "定性结论还依赖于 {names}，其结果未经 toxpeak 核对。",
    Text("Check that result before signing.", "签发前请核对该结果。"),
)
DISAGREE = phrase(
    "disagree",
    "The sample's injections disagree on whether the analyte is there.",
    "该检材各次进样的定性结果不一致。",
    _REEXTRACT,
)
NO_INJECTION = phrase(
    "no_injection",
    "The sample has no injection for identification.",
    "该检材没有可用于定性的进样。",
    _REINJECT,
)
SET_ASIDE = phrase(
    "other_dilution",
    "{file} is set aside for an injection of the sample at a more fitting dilution.",
    "{file} 未采用，以该检材稀释倍数更合适的进样为准。",
)
NO_OWN_CONTROLS = phrase(
    "no_own_controls",
    'No spike or calibrator has the matrix and curve "{name}".',
    "没有基质与曲线为“{name}”的添加样品或校准样品。",
    Text(
        "In the sheet, give samples and their controls the same matrix and curve.",
        "请在序列表中为检材及其对照填写相同的基质与曲线。",
    ),
)
NO_MATRIX = phrase(
    "no_own_controls",
    "The sheet names no matrix for the sample, and every spike and calibrator has one.",
    "序列表未给该检材填写基质，而添加样品和校准样品均已指定基质。",
    NO_OWN_CONTROLS.action,
)
CURVE_GUESSED = phrase(
    "curve_not_named",
    'The sheet names no curve for this sample; "{name}" was taken, by the order of injection.',
    "序列表未给该检材指定曲线；按进样顺序采用了“{name}”。",
    Text("Fill in the curve column.", "请填写曲线列。"),
)
_MORE_SPECIMEN = Text(
    "Repeat with more specimen or less dilution, or report this limit.",
    "请增加取样量或减小稀释倍数后重新检验，或在报告中注明该限值。",
)
RAISED_LOD = phrase(
    "raised_lod",
    "Dilution or a small specimen raises the LOD {factor}-fold, to {lod} {unit}.",
    "因稀释或取样量不足，检出限升至原来的 {factor} 倍，为 {lod} {unit}。",
    _MORE_SPECIMEN,
)
RAISED_LIMIT = phrase(
    "raised_lod",
    "Dilution or a small specimen raises the LOD {factor}-fold.",
    "因稀释或取样量不足，检出限升至原来的 {factor} 倍。",
    _MORE_SPECIMEN,
)
NO_LOD = phrase(
    "no_lod",
    "The method states no LOD; the controls show the analyte down to {level} {unit} of this sample.",
    "方法未给出检出限；对照中检出目标物的最低浓度相当于该检材中的 {level} {unit}。",
)
EXCLUDED = phrase("excluded", "{file} was excluded: {reason}", "{file} 已被剔除：{reason}")
UNDER_LOD = phrase(
    "under_lod",
    "The level is under the method's LOD of {lod} {unit}.",
    "含量低于方法检出限 {lod} {unit}。",
    _LOOK,
)
UNDER_CUTOFF = phrase(
    "under_cutoff",
    "Identified, but under the method's cutoff of {cutoff} {unit}.",
    "符合定性条件，但低于方法设定的阈值 {cutoff} {unit}。",
)
CUTOFF_UNKNOWN = phrase(
    "cutoff_unknown",
    "Identified, but no sound amount says on which side of the cutoff of {cutoff} {unit} it lies.",
    "符合定性条件，但没有可靠的定量结果可与阈值 {cutoff} {unit} 比较。",
    Text(
        "Quantify again, with a calibration that covers the cutoff.",
        "请用范围涵盖该阈值的校准曲线重新定量。",
    ),
)
