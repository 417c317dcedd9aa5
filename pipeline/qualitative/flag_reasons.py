"""What the integrator's flags mean for a result, in words."""

from pipeline.records.wording import phrase
from pipeline.text import Text

DISTORTING = frozenset(
    {"saturated", "truncated", "skimmed", "uneven_baseline", "gap", "glitch", "off_profile"}
)
"""The area of a peak with one of these is in doubt."""

_LOOK = Text("Look at the traces before signing.", "签发前请查看色谱图。")
_REVIEW = Text(
    "Look at the traces, and mark the peak or no peak in review.",
    "请查看色谱图，并在复核中确认有峰或无峰。",
)
DECLINED = phrase(
    "peak_nearby",
    "An unknown peak lies too near the analyte's time to rule the analyte out.",
    "目标物保留时间附近有未知色谱峰，无法排除目标物。",
    _REVIEW,
)
RAW_SIGNAL = phrase(
    "peak_nearby",
    "The raw traces have a signal above the detection floor at {time} min, which may be the analyte.",
    "原始色谱图在 {time} min 处有高于响应下限的信号，可能是目标物。",
    _REVIEW,
)
UNEXPECTED_MATCH = phrase(
    "unexpected_match",
    "A peak at {time} min has the analyte's ions and ratios, but not the time that this injection's "
    "other compounds give it.",
    "{time} min 处的色谱峰具有目标物的特征离子及丰度比，但与本针其他化合物所示的保留时间不符。",
    Text(
        "Look at the traces; to settle it, spike the extract and inject again.",
        "请查看色谱图；如需确认，请向提取液加标后重新进样。",
    ),
)
UNEXPECTED = phrase(
    "unexpected_peak",
    "A peak at {time} min is not where this injection's other compounds put the analyte, and is "
    "taken for another substance.",
    "{time} min 处的色谱峰与本针其他化合物所示的目标物保留时间不符，判为其他物质。",
    _LOOK,
)
OBSCURED = phrase(
    "obscured",
    "The signal at the analyte's time is so high that a peak cannot be ruled out.",
    "目标物保留时间处信号过高，无法排除色谱峰。",
    Text(
        "If the detector is overloaded, dilute and repeat; else improve the separation.",
        "如检测器过载，请稀释后重新检验；否则请改善分离。",
    ),
)
_INJECT_AGAIN = Text("Check the instrument, and inject again.", "请检查仪器后重新进样。")
BLIND = {
    "no_signal": phrase(
        "no_signal",
        "The trace has no signal at all, not even the noise that the references have.",
        "该色谱图无任何信号，连参比样品中可见的基线噪声也没有。",
        Text(
            "Check the source and the divert valve, and inject again.",
            "请检查离子源与切换阀后重新进样。",
        ),
    ),
    "gap": phrase(
        "gap",
        "Data points are missing at the analyte's time.",
        "目标物保留时间处缺少数据点。",
        _INJECT_AGAIN,
    ),
    "noisy": phrase(
        "too_noisy",
        "The trace is far noisier than the references', enough to hide the weakest of them.",
        "该色谱图的噪声远高于参比样品，足以掩盖响应最低的参比峰。",
        _INJECT_AGAIN,
    ),
}
_CONFIRM = Text(
    "Look at the traces, and confirm or reject the peak in review.",
    "请查看色谱图，并在复核中确认或否定该峰。",
)
WEAK_ON_CURVE = phrase(
    "weak_on_curve",
    "The signal is weak, and the curve of the background could make a peak or hide one.",
    "信号微弱且基线弯曲，可能形成假峰或掩盖色谱峰。",
    _CONFIRM,
)
UNSURE_PICK = {
    "narrow": phrase(
        "narrow",
        "The peak is far narrower than in the references.",
        "该峰明显窄于参比样品中的色谱峰。",
        _CONFIRM,
    ),
    "ragged": phrase(
        "ragged",
        "The signal is a burst of noise rather than a peak.",
        "该信号为成簇的尖峰，不具色谱峰形。",
        _CONFIRM,
    ),
    "hump": phrase(
        "hump",
        "The peak is far wider than in the references, and too small to be overloaded.",
        "该峰明显宽于参比样品中的色谱峰，且其响应不足以造成过载。",
        _CONFIRM,
    ),
    "unresolved": phrase(
        "unresolved",
        "The peak is only a bump on another's flank.",
        "该峰仅为相邻峰侧面的微小起伏。",
        _CONFIRM,
    ),
    "like_neighbour": phrase(
        "like_neighbour",
        "The peak stands where the references have another peak beside the analyte.",
        "该峰位于参比样品中目标物旁另一色谱峰的位置。",
        _CONFIRM,
    ),
    "apart_from_standard": phrase(
        "apart_from_standard",
        "The peak does not elute with its internal standard, as it does in the references.",
        "该峰未如参比样品中那样与内标同时流出。",
        _CONFIRM,
    ),
}
SHIFTED_ALONE = phrase(
    "shifted_alone",
    "Only its time identifies the peak, and that differs from what the injection's other compounds suggest.",
    "该峰仅凭保留时间定性，而其保留时间与本针其他化合物所示不符。",
    _CONFIRM,
)
SHAPELESS = phrase(
    "no_apex",
    "{ions} has signal at the analyte's time, but no peak of its own.",
    "{ions} 在目标物保留时间处有信号，但没有独立的色谱峰。",
    _CONFIRM,
)
FLAGGED = {
    "ambiguous": phrase(
        "ambiguous",
        "Another peak fits nearly as well as the one chosen.",
        "另有色谱峰与所选峰难以区分。",
        _LOOK,
    ),
    "shifted": phrase(
        "shifted",
        "The peak is later or earlier than the batch suggests.",
        "色谱峰保留时间较本批次其他进样有偏移。",
        _LOOK,
    ),
    "fused": phrase(
        "fused", "The peak is fused with a neighbour.", "色谱峰与相邻峰未完全分离。", _LOOK
    ),
    "gap": BLIND["gap"],
    "glitch": phrase(
        "glitch",
        "A lone point within the peak lies far off it.",
        "色谱峰内有孤立的异常数据点。",
        _LOOK,
    ),
    "broad": phrase(
        "broad",
        "The peak is wider than in the references.",
        "色谱峰宽于参比样品中的色谱峰。",
        _LOOK,
    ),
    "uneven_baseline": phrase(
        "uneven_baseline",
        "The background under the peak is curved, so its area is uncertain.",
        "色谱峰处基线弯曲，峰面积不可靠。",
        _LOOK,
    ),
    "truncated": phrase(
        "truncated", "The acquisition window cuts the peak.", "色谱峰被采集窗口截断。", _LOOK
    ),
    "saturated": phrase("saturated", "The detector looks saturated.", "检测器疑似饱和。", _LOOK),
    "off_profile": phrase(
        "off_profile",
        "The peak does not fit the integration profile, and has its automatic bounds.",
        "该峰与积分模板不符，已改用自动积分的起止点。",
        _LOOK,
    ),
    "few_points": phrase(
        "few_points", "There are few points across the peak.", "色谱峰采样点过少。", _LOOK
    ),
}
