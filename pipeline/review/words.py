"""The fixed words of the review page. Those that the reports have too are the reports'."""

from pipeline.text import Language

_WORDS = {
    # the bar
    "bench": ("Review", "结果复核"),
    "your_name": ("Your name", "姓名"),
    "write": ("Save results", "保存结果"),
    "unwritten": (
        "Changes are logged, and not yet in the result files.",
        "修改已记入日志，尚未保存到结果文件。",
    ),
    "written": ("The result files are up to date.", "结果文件已是最新。"),
    "undo": ("Undo", "撤销"),
    "undo_own": ("Undo: {what} (U)", "撤销：{what} (U)"),
    "nothing_to_undo": ("Nothing of yours to undo", "没有本人可撤销的操作"),
    "badge_draft": ("Draft", "草稿"),
    "badge_awaiting_reviewer": ("Locked, awaiting the reviewer", "已锁定，待复核人签名"),
    "badge_signed": ("Signed and locked", "已签发并锁定"),
    "signed_as_analyst": ("Analyst: {name}, {time}", "检验人：{name}，{time}"),
    "signed_as_reviewer": ("Reviewer: {name}, {time}", "复核人：{name}，{time}"),
    "reopened_by": ("Reopened by {name}, {time}: {reason}", "{name}于 {time} 撤回签名：{reason}"),
    "name_first": ("Fill in your name first, at the top of the page.", "请先在页面顶部填写姓名。"),
    "server_gone": (
        "The review server does not answer. Start it again.",
        "复核服务无响应，请重新启动。",
    ),
    # the queue
    "queue": ("To review", "待复核"),
    "filter_open": ("Open", "未处理"),
    "filter_batch": ("Batch", "批次问题"),
    "filter_inconclusive": ("Inconclusive", "无法判定"),
    "filter_look": ("Other attention", "其他提示"),
    "filter_detected": ("Positives", "阳性结果"),
    "filter_by_hand": ("By hand", "人工结论"),
    "filter_done": ("Done", "已处理"),
    "cause_detected": ("Detected; nothing else needs attention.", "检出，无其他需关注事项。"),
    "cause_by_hand": ("The verdict was turned or judged by hand.", "结论经人工修改或人工判定。"),
    "queue_search": ("Sample, analyte or cause", "检材、目标物或原因"),
    "queue_empty": ("Nothing here.", "没有此类事项。"),
    "count_samples": ("{count} samples", "{count} 份检材"),
    "count_analytes": ("{count} analytes", "{count} 种目标物"),
    "keys": (
        "J / K: next and previous in the queue. [ / ]: previous and next injection.",
        "J / K：队列中的下一项、上一项；[ / ]：上一针、下一针。",
    ),
    # the injection that is shown
    "start": ("Start (min)", "起点 (min)"),
    "end": ("End (min)", "终点 (min)"),
    "bounds": ("Bounds", "起止点"),
    "apply": ("Set…", "设定…"),
    "baseline": ("Baseline", "基线"),
    "baseline_start": ("Baseline at the start", "基线起点高度"),
    "baseline_end": ("Baseline at the end", "基线终点高度"),
    "other_peaks": ("Other peaks:", "其他色谱峰："),
    "mark_no_peak": ("No peak (X)", "标记无峰 (X)"),
    "exclude_here": ("Exclude for this analyte (E)", "仅对本目标物剔除此针 (E)"),
    "exclude_injection": ("Exclude for all analytes", "对全部目标物剔除此针"),
    "include_here": ("Put back for this analyte (E)", "仅对本目标物恢复此针 (E)"),
    "include_injection": ("Put back for all analytes", "对全部目标物恢复此针"),
    "mark_reviewed": ("Reviewed (R)", "标记已复核 (R)"),
    "judge": ("Judge…", "人工判定…"),
    "analysts_judgement": (
        "Judgement of {name}: {verdict}. Justification: {reason}",
        "{name}的人工判定：{verdict}。依据：{reason}",
    ),
    "matches": ("matches the reference", "与参比样品一致"),
    "does_not_match": ("does not match the reference", "与参比样品不一致"),
    "no_traces": ("An imported peak table has no traces.", "导入的峰表没有色谱数据。"),
    "editor_hint": (
        "Drag a red bound, an end of the black baseline, or across a peak.",
        "可拖动红色起止线或黑色基线的端点，也可在峰上拖选。",
    ),
    # all injections
    "as_grid": ("Grid", "平铺"),
    "as_overlay": ("Overlay", "叠加"),
    "own_scale": ("Each to its own scale", "各自归一"),
    "same_scale": ("Same scale", "统一纵轴"),
    "magnify": ("Magnify", "纵向放大"),
    "reset_zoom": ("Reset zoom", "还原缩放"),
    "zoom_hint": (
        "Drag in the grid or the overlay to zoom all plots.",
        "在平铺图或叠加图上拖选，可同步缩放全部图。",
    ),
    "choose": ("Choose {file}", "选择 {file}"),
    "clear_chosen": ("Clear the {count} chosen", "清除已选的 {count} 针"),
    "save_profile": ("Save to the profile…", "保存到积分模板…"),
    "profile_file": ("Profile", "积分模板文件"),
    "profile_note": (
        "The way that {compound} is integrated here is learnt, from the peaks set by hand if there are any. "
        "Batches that are run with this profile follow it. "
        "The present results do not change, unless this batch is run again with it.",
        "将学习本批次中{compound}的积分方式；如有手动积分的峰，则以其为准。"
        "此后使用该模板的批次按此积分，当前结果不变，除非用该模板重新处理本批次。",
    ),
    # the curve
    "exclude_point": ("Exclude", "剔除"),
    "include_point": ("Put back", "恢复"),
    "change_curve": ("Change the curve", "更改校准曲线"),
    "curve_linear": ("linear", "线性"),
    "curve_quadratic": ("quadratic", "二次"),
    "unweighted": ("none", "不加权"),
    # dialogs
    "cancel": ("Cancel", "取消"),
    "confirm": ("Confirm", "确认"),
    "why_changed": ("Reason", "修改理由"),
    "justification": ("Justification", "判定依据"),
    "set_bounds": ("Set bounds", "设定积分起止点"),
    "set_baseline": ("Set the baseline", "设定基线"),
    "set_no_peak": ("Mark as no peak", "标记无峰"),
    "settle": ("Judge an inconclusive result", "对无法判定的结果作人工判定"),
    "settle_note": (
        "The automatic verdict stays inconclusive. Yours is shown beside it, with your name.",
        "自动结论仍为“无法判定”，人工判定连同姓名与之并列显示。",
    ),
    "scope_this": ("This injection", "仅此针"),
    "scope_chosen": ("This and the {count} chosen", "此针及已选的 {count} 针"),
    "scope_all": ("All {count} injections", "全部 {count} 针"),
    "follow_drift": ("Follow each injection's retention drift", "随各针的保留时间漂移平移"),
    "new_peaks": ("Also give a peak to those that have none", "对原先无峰的进样同样积分"),
    "replace_other": (
        "I mean to replace what {names} set by hand.",
        "本人确认覆盖{names}所做的人工设定。",
    ),
    "mark_all": ("Mark {count} as reviewed…", "将 {count} 项标记为已复核…"),
    "mark_all_note": (
        "No verdict changes. A result that is also in a shorter entry of the queue is left for that one.",
        "结论不变。同时列于队列中其他较短条目的结果不予标记，留待该条目处理。",
    ),
    "working": ("Judging the batch with this change…", "正在按此修改重新判定…"),
    "look_again": ("Look at what it changes, then confirm.", "请先查看修改的影响，再确认。"),
    "no_result_changes": ("No verdict or amount changes.", "结论和含量均不变。"),
    "verdicts_turn": ("This turns a verdict ({count}):", "此修改将改变 {count} 项结论："),
    "confirm_turn": ("I confirm that the verdict changes.", "本人确认改变上述结论。"),
    "amounts_change": ("Amounts that change ({count})", "{count} 项含量将改变"),
    "left_alone": ("Injections that stay as they are ({count})", "{count} 针保持不变"),
    "undo_other": ("I mean to undo a change made by {name}.", "本人确认撤销{name}所做的修改。"),
    "steps": ("Changes made in review", "复核记录"),
    "all_results": ("All results", "全部结果"),
    "batch_record": ("Departures and inputs", "方法偏离及输入文件"),
    # signing
    "sign_analyst": ("Sign as the analyst…", "检验人签名…"),
    "sign_reviewer": ("Sign as the reviewer…", "复核人签名…"),
    "sign_note": (
        "{name} signs these results. They are saved, and locked until someone reopens them.",
        "{name}将对本批次结果签名。签名后结果即保存并锁定，撤回签名后方可修改。",
    ),
    "still_open": (
        "Results in the queue that nobody has marked as reviewed: {count}.",
        "队列中尚有 {count} 项结果未标记已复核。",
    ),
    "passphrase": ("Passphrase", "密钥口令"),
    "passphrase_again": ("Passphrase again", "再次输入口令"),
    "passphrases_differ": (
        "The two passphrases differ. Type them again.",
        "两次输入的口令不一致，请重新输入。",
    ),
    "your_key": ("Your key: {fingerprint}", "本人密钥指纹：{fingerprint}"),
    "new_key": (
        "{name} has no key yet, so one is made in {folder}. Choose a passphrase of at least "
        "8 characters that only you know. It cannot be recovered.",
        "{name}尚无签名密钥，将在 {folder} 中创建。请设置至少 8 位、仅本人知晓的口令；口令遗忘后无法找回。",
    ),
    "other_keys": (
        "These names have keys: {names}. If one is yours, cancel and type it at the top.",
        "以下姓名已有密钥：{names}。如其中有本人，请取消，并在页面顶部按该姓名填写。",
    ),
    "reopen": ("Reopen…", "撤回签名…"),
    "reopen_note": (
        "The signatures are withdrawn, and the results become a draft. "
        "Every report will show who reopened them and why.",
        "签名将被撤回，结果恢复为草稿。此后每份报告均显示撤回人及理由。",
    ),
}


def review_words(lang: Language) -> dict[str, str]:
    return {key: pair[lang == "zh"] for key, pair in _WORDS.items()}
