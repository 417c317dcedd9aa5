- en: The folder with the runs.
  zh: 存放数据文件的文件夹。
- en: '{count} injections: {found} peaks in {traces} traces.'
  zh: 共 {count} 针：{traces} 张色谱图中有 {found} 个色谱峰。
- en: 'Peak table: {path}'
  zh: 峰表：{path}
- en: '{out}: it is a folder. Give --out a file, such as {example}.'
  zh: '{out}：这是文件夹。请为 --out 指定文件，如 {example}。'
- en: '{out}: the peak table is CSV. End its name in .csv.'
  zh: '{out}：峰表为 CSV 格式。请以 .csv 作为文件名结尾。'
- en: '{out}: it is part of a batch''s results. Choose another --out.'
  zh: '{out}：该文件属于某批次的结果。请另选 --out。'
- en: '{out}: it is there already, and is no peak table of ours. Choose another --out.'
  zh: '{out}：该文件已存在，且不是 toxpeak 的峰表。请另选 --out。'
- en: Injections
  zh: 进样
- en: The peak table to write, such as peaks.csv.
  zh: 要保存的峰表，如 peaks.csv。
- en: 'The sequence sheet. Default: the batch''s sequence.csv.'
  zh: 序列表。默认为批次中的 sequence.csv。
- en: 'A profile from `toxpeak teach`. Default: the method''s, if any.'
  zh: 由 `toxpeak teach` 生成的积分模板。默认为方法中指定的模板（如有）。
- en: '{before:.1f} % before, {after:.1f} % after ({count} areas)'
  zh: 学习前 {before:.1f} %，学习后 {after:.1f} %（共 {count} 个峰面积）
- en: 'Profile: {path}, revision {revision}. Apply it with --profile, or with profile: in the method.'
  zh: '积分模板：{path}，第 {revision} 版。请用 --profile 或方法中的 profile: 启用。'
- en: intensity × seconds
  zh: 强度 × 秒
- en: 'Injections learnt from: {count}. Their areas are in {unit}.'
  zh: 共学习 {count} 针。峰面积的单位：{unit}。
- en: 'Compounds whose automatic bounds stay: {count}.'
  zh: 沿用自动积分起止点的化合物：{count} 个。
- en: Most of the table's areas are not matched. Check that it is of these runs, and that it gives the quantifier's areas, not a sum of ions or a ratio.
  zh: 峰表中的多数峰面积无法重现。请确认该峰表属于这些数据文件，且给出的是定量离子的峰面积，而非各离子之和或比值。
- en: intensity × minutes
  zh: 强度 × 分
- en: a unit of which {count:.4g} make one intensity × second
  zh: 其他单位，1 强度 × 秒合 {count:.4g}
- en: 'Bounds or baseline taught ({count}): {names}.'
  zh: 已学习积分起止点或基线（{count} 个）：{names}。
- en: 'Another peak than toxpeak would take: {names}.'
  zh: 改选了另一色谱峰：{names}。
- en: 'Compounds kept from the earlier revision: {count}.'
  zh: 沿用上一版设置的化合物：{count} 个。
- en: 'Agreement within 10 %, on injections left out: {figures}.'
  zh: 在未参与学习的进样中，偏差不超过 10 % 的比例：{figures}。
- en: 'Agreement within 10 %: {figures}. One injection cannot be left out, so this flatters the profile. Teach on two or more.'
  zh: 偏差不超过 10 % 的比例：{figures}。仅有一针，无法留出验证，该比例偏于乐观。请用两针或更多进样学习。
- en: Give either --peaks or --results, to say what to learn from.
  zh: 请给出 --peaks 或 --results 中的一个，以指明学习的来源。
- en: The profile does worse than none. Teach on more injections.
  zh: 使用该积分模板的效果不如不用。请用更多进样学习。
- en: '{name} is left alone: {why}'
  zh: '{name} 未作学习：{why}'
- en: The profile to write, such as profile.yaml.
  zh: 要保存的积分模板，如 profile.yaml。
- en: A peak table of these runs to learn from.
  zh: 供学习的峰表，须来自这些数据文件。
- en: Reviewed results of these runs to learn from.
  zh: 供学习的已复核结果，须来自这些数据文件。
- en: Learn a laboratory's way of integrating, from a peak table or from reviewed results.
  zh: 从峰表或已复核的结果中学习实验室的积分方式。
- en: a window is [start, end] in minutes, with the start first
  zh: 时间窗口应写作 [起点, 终点]，单位为分钟，起点在前
- en: '{file}: this is no profile. Make one with `toxpeak teach`.'
  zh: '{file}：这不是积分模板。请用 `toxpeak teach` 生成。'
- en: a counted neighbour needs an offset, and start_widths or end_widths on that side
  zh: 计入峰面积的相邻峰须有不为零的 offset_min，且其所在一侧须给出 start_widths 或 end_widths
- en: '"{name}" is there twice. Remove one'
  zh: “{name}”出现了两次。请删除其一
- en: 'The profile was taught with the method "{taught}", and this is "{method}". Use this method''s own profile; if the method was only renamed, correct method: in the profile.'
  zh: 积分模板是用方法“{taught}”生成的，而当前方法是“{method}”。请使用本方法自己的积分模板；如方法只是改了名，请更正积分模板中的 method:。
- en: 'The batch no longer fits its profile, since these peaks have their neighbour on the other side: {names}. Check that the right peak was taken.'
  zh: 本批次已与积分模板不符，以下色谱峰的相邻峰出现在另一侧：{names}。请核对所选的峰是否正确。
- en: 'The batch no longer fits its profile, since these peaks have moved: {names}. Look at them, and teach again if they are right.'
  zh: 本批次已与积分模板不符，以下色谱峰的保留时间已改变：{names}。请查看色谱图；如积分无误，请重新学习。
- en: 'The batch no longer fits its profile, since these peaks have another width: {names}. Look at them, and teach again if they are right.'
  zh: 本批次已与积分模板不符，以下色谱峰的峰宽已改变：{names}。请查看色谱图；如积分无误，请重新学习。
- en: 'The profile was not used for {names}: the method lacks the compound, or has another quantifier. Teach again with this method.'
  zh: 积分模板未用于 {names}：方法中没有该化合物，或其定量离子不同。请用本方法重新学习。
- en: None of the sheet's {count} runs can be read.
  zh: 序列表中的 {count} 个数据文件均无法读取。
- en: The sheet's "{other}" and "{file}" are the same run, {name}. Remove one row.
  zh: 序列表中的“{other}”与“{file}”是同一个数据文件 {name}。请删除其中一行。
- en: The cache changed while the batch was processed, or not every worker reaches it
  zh: 处理批次期间缓存发生了变化，或并非每个工作进程都能访问缓存
- en: '{name} is saved in {path}, revision {revision}. It applies to batches that are run with this profile.'
  zh: '{name} 已保存到 {path}（第 {revision} 版），对使用该积分模板运行的批次生效。'
- en: There is no peak to learn from. Teaching needs the quantifier's area in an injection that is no blank, and that injection's run.
  zh: 没有可供学习的色谱峰。请提供至少一针非空白进样中定量离子的峰面积，以及该针的数据文件。
- en: '{name} was not saved: {why}'
  zh: '{name} 未保存：{why}'
- en: the method fixes its window.
  zh: 方法已固定其积分窗口。
- en: toxpeak finds no peak of it. Check its rt in the method.
  zh: toxpeak 未找到其色谱峰。请核对方法中的 rt。
- en: toxpeak takes another peak for it. Check its rt in the method.
  zh: toxpeak 选取的是另一色谱峰。请核对方法中的 rt。
- en: no sensible bounds and baseline give most of its areas.
  zh: 任何合理的积分起止点和基线都无法重现其多数峰面积。
- en: '{file}: it is not the run that the results were made from. Name the batch of those results.'
  zh: '{file}：这不是生成该结果所用的数据文件。请指定该结果对应的批次。'
- en: '{path}: it is a folder. Name a file, such as {example}.'
  zh: '{path}：这是文件夹。请指定文件，如 {example}。'
- en: '{path}: it is there already, and is no sound profile. Choose another name.'
  zh: '{path}：该文件已存在，且不是完好的积分模板。请另选文件名。'
- en: '{path}: it is the profile of the method "{other}". Choose another name.'
  zh: '{path}：这是方法“{other}”的积分模板。请另选文件名。'
