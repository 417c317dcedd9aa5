- en: No case number or sample holds "{text}".
  zh: 没有包含“{text}”的案件编号或检材。
- en: The folder under which the results are.
  zh: 存放各批次结果的上级文件夹。
- en: 'Default: toxpeak-trends in that folder.'
  zh: 默认：该文件夹下的 toxpeak-trends。
- en: 'Stated means and SDs of QCs. Default: baselines.yaml in that folder.'
  zh: 质控样的给定均值和标准差。默认：该文件夹下的 baselines.yaml。
- en: List the results whose case number or sample holds this text.
  zh: 列出案件编号或检材中包含此文本的结果。
- en: Read every batch again.
  zh: 重新读取全部批次。
- en: Keep Parquet tables and control charts of all results under a folder.
  zh: 为文件夹下的全部结果维护 Parquet 表和质量控制图。
- en: The frame of peaks has {count} rows for {file}, {analyte}, {ion}. Keep one row for each ion, and one batch only.
  zh: 峰表数据框中 {file}、{analyte}、{ion} 共有 {count} 行。请为每个离子只保留一行，且只保留一个批次。
- en: 'The frame of peaks needs exactly one column of each of these names: {columns}. Add or rename them.'
  zh: 峰表数据框中下列各列必须有且只有一列：{columns}。请添加或重命名。
- en: '"{cell}" is no measured value. Correct it, or use NaN for none.'
  zh: “{cell}”不是有效的测量值。请更正；没有数值时请用 NaN。
- en: it is empty. Fill it in, or drop the row.
  zh: 内容为空。请填写，或删除该行。
- en: 'The frame of peaks, index {label}, column {column}: {problem}'
  zh: 峰表数据框，索引 {label}，{column} 列：{problem}
- en: this is not one date. Write it as 2026-03-01
  zh: 无法确定这是哪一天。请写成 2026-03-01 的形式
- en: give analyte, level, mean and sd; or give from, to start a new baseline
  zh: 请给出 analyte、level、mean 和 sd；若要重新建立基线，请给出 from
- en: '{file}: entries {first} and {second} are for the same QC. Delete one, or give the later one a date with from.'
  zh: '{file}：第 {first} 项和第 {second} 项针对同一质控样。请删除其一，或用 from 给较晚的一项注明日期。'
- en: There is nothing to look for. Give a case number or a sample.
  zh: 没有可查找的内容。请给出案件编号或检材。
- en: '{path}: it is missing or damaged. Make it with `toxpeak trends`.'
  zh: '{path}：文件不存在或已损坏。请用 `toxpeak trends` 生成。'
- en: 'judged by the analyst: {verdict}'
  zh: 人工判定：{verdict}
- en: 'Analytes not detected: {count}'
  zh: 未检出的目标物：{count} 个
- en: 'it cannot be read: {error}. Try again.'
  zh: 无法读取：{error}。请重试。
- en: it is being written. If that was interrupted, run the batch again.
  zh: 结果正在保存。若保存曾被中断，请重新处理该批次。
- en: '{path}: there is no such folder. Name a folder that holds results.'
  zh: '{path}：文件夹不存在。请指定存放结果的文件夹。'
- en: 'it cannot be listed: {error}. Check its permissions.'
  zh: 无法列出其中的文件：{error}。请检查权限。
- en: '{folder} is left out: {problem}'
  zh: '{folder} 未计入：{problem}'
- en: '{path}: there are no results of a batch in it. Name a folder that `toxpeak run` or `toxpeak watch` has written results in.'
  zh: '{path}：其中没有批次结果。请指定 `toxpeak run` 或 `toxpeak watch` 保存结果的文件夹。'
- en: It is the same batch as {batch}.
  zh: 与 {batch} 是同一批次。
- en: '{path}: the results changed while they were read. Try again.'
  zh: '{path}：结果在读取过程中发生了变化。请重试。'
- en: Entry {number} of the baselines fits no chart. Check its method, instrument, analyte and level.
  zh: 基线文件的第 {number} 项不对应任何质控图。请检查其 method、instrument、analyte 和 level。
- en: 'The latest {count} of {total} new violations:'
  zh: 新增失控共 {total} 项，以下是最近的 {count} 项：
- en: 'Violation in {batch}: {analyte}, {control}, {rule}. {meaning}'
  zh: 批次 {batch} 失控：{analyte}，{control}，{rule}。{meaning}
- en: 'QC charts with no baseline yet, which Westgard''s rules do not judge: {count} of {total}. A baseline takes {batches} batches, or stated values in baselines.yaml.'
  zh: '{total} 张质控图中有 {count} 张尚未建立基线，未按 Westgard 规则判定。建立基线需要 {batches} 个批次，或在 baselines.yaml 中填写给定值。'
- en: '{file} is missing or was changed after it was written. Restore it from a backup, or run the batch again.'
  zh: '{file} 缺失，或在保存后被改动。请从备份恢复，或重新处理该批次。'
- en: 'Batches: {batches}, of which read now: {added}. Copies and earlier results left out: {replaced}. Violations: {violations}.'
  zh: 批次：{batches} 个，其中本次读取 {added} 个。未计入的副本和较早结果：{replaced} 个。失控：{violations} 项。
- en: 'Control charts: {path}'
  zh: 质量控制图：{path}
- en: '{path}: this is a folder of results. Name another for the trends.'
  zh: '{path}：这是结果文件夹。请为趋势数据另选一个文件夹。'
