- en: 'Check what is marked GUESS, and then: toxpeak run {batch}'
  zh: 请核对标有 GUESS（推测）的内容，然后运行：toxpeak run {batch}
- en: A spreadsheet of names, ions and times.
  zh: 列有化合物名称、离子和保留时间的表格。
- en: '"{name}" has no time, and no run shows its ions. Give its rt.'
  zh: “{name}”没有保留时间，各数据文件中也未见其离子。请填写保留时间。
- en: '{file}: it lists no compound. Add a row for each.'
  zh: '{file}：其中没有化合物。请为每个化合物添加一行。'
- en: '"{name}" has two times, {first:g} and {second:g} min. If these are two compounds, give each its own name.'
  zh: “{name}”有两个保留时间：{first:g} 和 {second:g} min。若为两个化合物，请分别命名。
- en: the internal standard "{name}" has no row. Add one.
  zh: 内标“{name}”没有对应的行。请添加。
- en: an internal standard, by its name or the instrument's method
  zh: 根据名称或仪器方法判断为内标
- en: the tallest peak
  zh: 取最高峰
- en: the name is empty. Fill it in.
  zh: 名称为空。请填写。
- en: '{heading} cannot be converted to {unit}, the unit of the levels. Give it in {unit}.'
  zh: '{heading} 无法换算为浓度单位 {unit}。请以 {unit} 填写。'
- en: '{error}.'
  zh: '{error}。'
- en: fill in the name
  zh: 请填写名称
- en: '{ions} is near, but behaves as another compound''s'
  zh: '{ions} 与之相近，但表现得像另一化合物的离子'
- en: as the instrument's method has it
  zh: 取自仪器方法
- en: no run has a clear peak, so this is only the trace's middle
  zh: 各数据文件中均无明显的峰，此处仅为色谱图的中点
- en: the tallest first
  zh: 按峰高从高到低排列
- en: '{mz:g} also peaks at {time:.2f} min: is it another compound''s?'
  zh: '{mz:g} 在 {time:.2f} min 另有一峰：是否属于另一化合物？'
- en: one of the tallest peaks
  zh: 最高的几个峰之一
- en: 'a second peak of this transition in the references: an isomer?'
  zh: 该离子对在参比样品中的第二个峰：是否为同分异构体？
- en: the tallest peak; others at {times} min
  zh: 取最高峰；{times} min 另有峰
- en: '{mz:g} is left out as an isotope peak'
  zh: '{mz:g} 为同位素峰，未列入'
- en: '{file} is there already, and is left as it is.'
  zh: '{file} 已存在，未作改动。'
- en: 'Runs by type: {counts}.'
  zh: 各类型的进样数：{counts}。
- en: '{folder}: there is no such folder. Name the folder that holds the runs.'
  zh: '{folder}：该文件夹不存在。请指定数据文件所在的文件夹。'
- en: '{folder}: it already has {files}. Move away what you want drafted anew.'
  zh: '{folder}：其中已有 {files}。请先移走需要重新起草的文件。'
- en: '{folder}: it holds no run that toxpeak can read. Copy the runs there first.'
  zh: '{folder}：其中没有 toxpeak 能读取的数据文件。请先将数据文件复制到该处。'
- en: '{folder}: no run shows a clear peak. Give the analytes in a spreadsheet, with --analytes.'
  zh: '{folder}：各数据文件中均无明显的峰。请用 --analytes 提供目标物表格。'
- en: 'Taken for case samples, though they may be controls: {names}.'
  zh: 以下进样已按检材处理，但也可能是对照样品：{names}。
- en: A solvent was taken for the blank, since no name speaks of a matrix. If the samples are blood, urine or hair, change its type to "solvent".
  zh: 各名称均未提及基质，故将溶剂作为空白。若检材为血液、尿液或毛发，请将其类型改为“solvent”。
- en: 'Calibrators and QCs whose concentration is left to fill in: {count}.'
  zh: 尚需填写浓度的校准点和质控样：{count} 个。
- en: The runs do not all say when they were acquired. Put the sheet in injection order.
  zh: 部分数据文件未记录采集时间。请按进样顺序排列序列表。
- en: from the calibrators' names
  zh: 取自校准点的名称
- en: Drafted by `toxpeak init`. Check each line that is marked GUESS, and delete the mark.
  zh: 由 `toxpeak init` 起草。请核对标有 GUESS（推测）的每一行，核对后删除该标记。
- en: minutes
  zh: 分钟
- en: The first ion is the quantifier.
  zh: 第一个离子为定量离子。
- en: An internal standard stands under `internal_standards`, and each of its analytes names it.
  zh: 内标列在 `internal_standards` 下，使用它的目标物需写明其名称。
- en: or sf-t-0166, gb-t-39880, or a rule file of your own
  zh: 也可为 sf-t-0166、gb-t-39880 或自定的判定规则文件
- en: lc or gc
  zh: lc 或 gc
- en: msms, ms, hrms or signal
  zh: msms、ms、hrms 或 signal
- en: the unit of the concentrations in the sheet
  zh: 序列表中浓度的单位
- en: weighting is none, 1/x or 1/x2
  zh: weighting 可为 none、1/x 或 1/x2
- en: A compound with fewer ions than the standard asks for cannot be detected.
  zh: 离子数少于标准要求的化合物不能判为检出。
- en: To depart from the standard, and have the report say so, use the next line.
  zh: 如需偏离标准并在报告中注明，请启用下一行。
- en: the runs have several
  zh: 数据文件中有多个通道
- en: type from the header, which says "{word}"
  zh: 类型取自数据文件头中的“{word}”
- en: concentration from the name
  zh: 浓度取自名称
- en: 'other runs have this name: if they are one sample, name them alike'
  zh: 另有同名进样：若为同一检材，请填写相同的编号
- en: fill in the concentration
  zh: 请填写浓度
- en: its place in the order is from the file's name
  zh: 进样顺序按文件名排列
- en: 'the name does not bear that out: is it a case sample?'
  zh: 名称与该类型不符：是否为检材？
- en: type from the name
  zh: 类型取自名称
- en: dilution from the header, but the name gives another
  zh: 稀释倍数取自文件头，但名称中另有一个
- en: dilution from the name
  zh: 稀释倍数取自名称
- en: if the samples are in a matrix, its type is "solvent"
  zh: 若检材含有基质，此针的类型应为“solvent”
- en: taken for a case sample, but the name may be a control's
  zh: 已按检材处理，但从名称看也可能是对照样品
- en: taken for a case sample, since nothing says otherwise
  zh: 无其他线索，按检材处理
- en: fill in the dilution, which the header has in an unknown form
  zh: 请填写稀释倍数：数据文件头中的记法无法识别
- en: concentration from a number with no unit
  zh: 浓度取自不带单位的数字
- en: one sample with the other runs of this name
  zh: 与其他同名进样归为同一检材
- en: fill in the dilution that the name speaks of
  zh: 请填写名称中提到的稀释倍数
- en: its largest ions, without their isotope peaks
  zh: 取最强的几个离子，不含同位素峰
- en: 'as measured: give its `formula`, or no mass error can be told'
  zh: 为实测值：请填写 `formula`，否则无法得出质量偏差
- en: its labelled form
  zh: 为其同位素标记物
- en: only the nearest in time
  zh: 仅因保留时间最接近
- en: 'an internal standard: it is steady, beside a lighter compound that is not'
  zh: 判断为内标：其响应稳定，而同时出峰的较轻化合物不稳定
- en: 'an internal standard: it does not rise with the calibrators'
  zh: 判断为内标：其响应不随校准点浓度升高
- en: 'alike in most runs: an internal standard?'
  zh: 在多数进样中响应相近：是否为内标？
- en: '{file}: its XML is nested deeper than the limit of {limit}. Convert the raw file again.'
  zh: '{file}：XML 嵌套层数超过上限 {limit}。请重新转换原始数据文件。'
- en: 'it is cut short: its XML does not close'
  zh: 文件不完整：XML 没有结束
- en: '{file}: one spectrum or chromatogram is larger than the limit of {limit} MB. Convert it again with peak picking.'
  zh: '{file}：单张质谱图或色谱图超过 {limit} MB 的上限。请启用峰提取（peak picking）后重新转换。'
- en: '{file}: it declares XML entities, which no converter writes and toxpeak does not expand. Convert the raw file again.'
  zh: '{file}：文件声明了 XML 实体；转换程序不会生成此类内容，toxpeak 也不予展开。请重新转换原始数据文件。'
- en: its XML is damaged in line {line}
  zh: XML 第 {line} 行已损坏
- en: its gzip data is damaged or cut short
  zh: gzip 数据已损坏或不完整
- en: '{folder}: there is no sequence.csv or sequence.xlsx. Name the sheet with --sequence, draft one with `toxpeak init`, or give the method `naming`.'
  zh: '{folder}：没有 sequence.csv 或 sequence.xlsx。请用 --sequence 指定序列表，用 `toxpeak init` 起草一份，或在方法中加入 `naming`。'
- en: '{folder}: there is no method.yaml. Give --method a file or one of {built_in}, or draft one with `toxpeak init`.'
  zh: '{folder}：没有 method.yaml。请用 --method 指定方法文件或内置方法（{built_in}），或用 `toxpeak init` 起草一份。'
- en: '{folder}: there is no such folder. Name the folder that holds the batch.'
  zh: '{folder}：该文件夹不存在。请指定批次所在的文件夹。'
- en: '{path}: there is no such profile. Correct its name, or make it with `toxpeak teach`.'
  zh: '{path}：该积分模板不存在。请更正文件名，或用 `toxpeak teach` 生成。'
- en: '{path}: there is no such file. Correct --laboratory.'
  zh: '{path}：该文件不存在。请更正 --laboratory。'
- en: '{file}: no pattern under `naming` fits its name, "{name}". Add a pattern to the method, or move the run out of the batch.'
  zh: '{file}：`naming` 中没有与其名称“{name}”相符的规则。请在方法中添加规则，或将该数据文件移出批次。'
- en: '{folder}: there is neither a sheet nor a run. Copy the runs there, or name a sheet with --sequence.'
  zh: '{folder}：既没有序列表，也没有数据文件。请将数据文件复制到该处，或用 --sequence 指定序列表。'
- en: Row {row} is what `naming` made of {file}, "{name}". Correct the pattern.
  zh: 第 {row} 行由 `naming` 根据 {file}（“{name}”）生成。请更正命名规则。
- en: '{file} still has guesses for {keys}. Check each line that is marked GUESS, and delete the mark.'
  zh: '{file} 中 {keys} 仍为推测值。请核对标有 GUESS 的每一行，并删除该标记。'
- en: '{file} still has guesses in rows {rows}. Check the type, sample and concentration of each row that is marked GUESS, and delete its note.'
  zh: '{file} 第 {rows} 行仍为推测值。请核对标有 GUESS 的各行的类型、检材编号和浓度，并删除其备注。'
- en: '{file} is still a draft: fill in the names of {compounds}.'
  zh: '{file} 仍是草稿：请填写 {compounds} 的名称。'
- en: '{file} is still a draft: fill in which runs are blanks.'
  zh: '{file} 仍是草稿：请注明哪些进样是空白。'
- en: '{file} is still a draft: fill in which runs are calibrators, spikes or standards, and their concentrations.'
  zh: '{file} 仍是草稿：请注明哪些进样是校准点、添加样品或标准溶液，并填写其浓度。'
- en: '{file}: it looks like a run that is packed, renamed or copied in part, and has no row. Restore the run, or move this out of the batch.'
  zh: '{file}：疑为被压缩、改名或未复制完整的数据文件，未列入序列表。请恢复该数据文件，或将其移出批次。'
- en: Put the pattern in quotation marks, as in "{p}"
  zh: 请给规则加上英文引号，如 "{p}"
- en: A brace is not closed. Put a column's name between two
  zh: 花括号不成对。请将列名写在一对花括号之间
- en: A name cannot fill the column "{column}".
  zh: 无法从名称中填写“{column}”列。
- en: It gives its runs no `type`. Add one
  zh: 该规则未给出 `type`。请添加
- en: It fills "{column}" twice. Keep one
  zh: “{column}”出现了两次。请只保留一处
- en: '{files}: `naming` makes the one sample "{name}" of these runs, but they may be of different specimens. Give the batch a sheet; `toxpeak init` drafts one.'
  zh: '{files}：`naming` 将这些进样归为同一检材“{name}”，但它们可能来自不同的检材。请为该批次提供序列表，可用 `toxpeak init` 起草。'
- en: the type is empty. {cure}
  zh: 类型为空。{cure}
- en: type "{written}" is unknown. {cure}
  zh: 无法识别类型“{written}”。{cure}
- en: If the row is a remark, begin it with "Note:".
  zh: 若该行是说明文字，请以“备注:”开头。
- en: the file is empty. Name the run, or delete the row.
  zh: 文件名为空。请填写数据文件名，或删除该行。
- en: purpose "{written}" is unknown. {cure}
  zh: 无法识别用途“{written}”。{cure}
- en: '{heading} is "{cell}". Write the reason in its place.'
  zh: '{heading} 为“{cell}”。请改为填写原因。'
- en: the sample id "{name}" was shortened or damaged by a spreadsheet, so its {count} rows may be of several samples. Format the column as text, type the ids again, and save as xlsx.
  zh: 检材编号“{name}”已被电子表格缩短或改动，这 {count} 行可能属于多份检材。请将该列设为文本格式，重新输入编号，并保存为 xlsx。
- en: case number
  zh: 案件编号
- en: matrix
  zh: 基质
- en: the {what} is empty, and "{sample}" has several. Fill it in.
  zh: '{what}为空，而“{sample}”有多个{what}。请填写。'
- en: '{file}, column "{heading}": {problem}'
  zh: '{file}，“{heading}”列：{problem}'
- en: '{file}: there are no rows under the header. Add one per injection.'
  zh: '{file}：表头下没有数据行。请为每次进样添加一行。'
- en: the method has no analyte "{analyte}". {cure}
  zh: 方法中没有目标物“{analyte}”。{cure}
- en: another column is about {analyte} too. Keep one.
  zh: 另有一列也针对 {analyte}。请只保留一列。
- en: another column is headed so too. Keep one.
  zh: 另有一列使用相同的表头。请只保留一列。
- en: '{file}, row {row}: no table follows this title, so its peaks count as not acquired. If it was not deleted on purpose, export the table again.'
  zh: '{file} 第 {row} 行：该标题下没有表格，相应的峰按未采集处理。若非有意删除，请重新导出峰表。'
- en: '{file}, row {row}: this {program} table has no column "{name}". Export it again with that column.'
  zh: '{file} 第 {row} 行：该 {program} 表格没有“{name}”列。请加上该列后重新导出。'
- en: '{file}, row {row}: this MassHunter table has no column "Area" or "Resp.". Export it again with one of them.'
  zh: '{file} 第 {row} 行：该 MassHunter 表格没有“Area”或“Resp.”列。请加上其中一列后重新导出。'
- en: it names no injection or no compound. Export "Data File" and "Name" too.
  zh: 该行没有进样名称或化合物名称。请同时导出“Data File”和“Name”。
- en: The table has {names}. Use its names, or map them under peak_table.analytes in the method.
  zh: 峰表中有 {names}。请改用这些名称，或在方法的 peak_table.analytes 下建立对应关系。
- en: '{file} has no rows for the injection "{run}".'
  zh: '{file} 中没有进样“{run}”的数据行。'
- en: '{file} has no rows for "{compound}". {cure}'
  zh: '{file} 中没有“{compound}”的数据行。{cure}'
- en: Name the runs in the table as the sheet does.
  zh: 请使峰表中的数据文件名与序列表一致。
- en: '{file}: it has none of the sheet''s injections, such as "{absent}". {cure}'
  zh: '{file}：其中没有序列表里的任何进样，如“{absent}”。{cure}'
- en: '{file}: none of its compounds and ions is in the method. {cure}'
  zh: '{file}：其中的化合物和离子均不在方法中。{cure}'
- en: '{file}, row {row}: "{run}" has "{analyte}" here, and in or near row {other}. If these are two injections, call them "{run}#1" and "{run}#2" in the sheet. If they are two ions, export the transitions too. Otherwise remove one.'
  zh: '{file} 第 {row} 行：“{run}”的“{analyte}”在此处和第 {other} 行附近各出现一次。若为两次进样，请在序列表中分别写作“{run}#1”和“{run}#2”；若为两个离子，请同时导出离子对；否则请删除其一。'
- en: '{file}, row {row}: this injection could be "{other}" or "{run}" of the sheet. Name the runs in the table as the sheet does.'
  zh: '{file} 第 {row} 行：该进样既可能是序列表中的“{other}”，也可能是“{run}”。请使峰表中的数据文件名与序列表一致。'
- en: '{file}, row {row}: several injections are called "{name}", and some lack rows that others have, so it is not certain which row is whose. Export the whole table again.'
  zh: '{file} 第 {row} 行：多次进样均名为“{name}”，且其中有的缺少数据行，无法确定各行属于哪次进样。请重新导出完整的峰表。'
- en: '{file}, row {row}: this and row {other} are both {ion} of "{compound}" in "{run}". Remove one, or export the transitions so that they can be told apart.'
  zh: '{file} 第 {row} 行：该行和第 {other} 行都是“{run}”中“{compound}”的 {ion}。请删除其一，或同时导出离子对以便区分。'
- en: '{name} holds the spreadsheet error "{cell}". Correct it.'
  zh: '{name} 为电子表格错误值“{cell}”。请更正。'
- en: '{name} is {cell}. It cannot be negative; leave it empty for no peak.'
  zh: '{name} 为 {cell}，不能为负数；没有峰时请留空。'
- en: the file or the analyte is empty. Fill it in, or delete the row.
  zh: 文件名或目标物为空。请填写，或删除该行。
- en: raw_signals is not as toxpeak wrote it. Restore the cell.
  zh: raw_signals 与 toxpeak 保存时不一致。请恢复该单元格。
- en: '{file}: it holds no peaks in a layout that toxpeak knows. Export a table from {programs}; or head the columns file, analyte, ion, rt_min, area; or map them under peak_table in the method.'
  zh: '{file}：其中没有 toxpeak 能识别的峰表格式。请从 {programs} 导出峰表；或将各列命名为 file、analyte、ion、rt_min、area；或在方法的 peak_table 下建立对应关系。'
- en: '{file}, row {row}: the file stops in the middle of this row. Export or copy it again.'
  zh: '{file} 第 {row} 行：文件在该行中间截断。请重新导出或复制。'
- en: '{file}, row {row}: this table has {found} of the {stated} rows that it states. The others count as not acquired. If they were not deleted on purpose, export the table again.'
  zh: '{file} 第 {row} 行：该表标明有 {stated} 行，实有 {found} 行，缺少的按未采集处理。若非有意删除，请重新导出峰表。'
- en: '{file}, row {row}: the table is cut short. Export it again.'
  zh: '{file} 第 {row} 行：表格不完整。请重新导出。'
- en: '{file} is unfinished, or of a version that toxpeak cannot read'
  zh: '{file} 未采集完毕，或其版本无法被 toxpeak 读取'
- en: '{file} holds no data'
  zh: '{file} 中没有数据'
- en: '{file} is cut short'
  zh: '{file} 不完整'
- en: it lacks the variable {name}
  zh: 缺少变量 {name}
- en: its variables differ in length
  zh: 各变量的长度不一致
- en: none of its points holds a value
  zh: 所有数据点均无数值
- en: its scan index points outside its data
  zh: 扫描索引超出了数据范围
- en: it gives neither times nor a sampling interval
  zh: 既没有时间，也没有采样间隔
- en: this netCDF file holds neither spectra nor a chromatogram
  zh: 该 netCDF 文件中既没有质谱图，也没有色谱图
- en: a binary array is cut short
  zh: 二进制数组不完整
- en: a binary array is damaged
  zh: 二进制数组已损坏
- en: it has no Raw Data section
  zh: 没有 Raw Data 部分
- en: a binary array does not say what kind of numbers it holds
  zh: 二进制数组未注明数值类型
- en: a spectrum or chromatogram is damaged
  zh: 有质谱图或色谱图已损坏
- en: the arrays of a spectrum or chromatogram are incomplete
  zh: 有质谱图或色谱图的数组不完整
- en: '{file}: its arrays are packed with "{compression}", which toxpeak does not read. Convert the raw file again, with zlib.'
  zh: '{file}：其数组以“{compression}”方式压缩，toxpeak 无法读取。请改用 zlib 重新转换原始数据文件。'
- en: it does not say in which unit its times are
  zh: 未注明时间单位
- en: it refers to a group of terms that it does not hold
  zh: 引用了文件中不存在的参数组
- en: scan {scan} does not hold the {count} peaks that it says
  zh: 第 {scan} 次扫描的峰数与标明的 {count} 个不符
- en: the time of scan {scan} cannot be read
  zh: 无法读取第 {scan} 次扫描的时间
- en: its rows and its header differ in their number of cells
  zh: 数据行与表头的单元格数不同
- en: its time column has gaps or does not rise
  zh: 时间列有空缺或不是递增的
- en: '{count} of its {total} spectra have no time'
  zh: '{total} 张质谱图中有 {count} 张没有时间'
- en: '{file}: it holds several runs. Export each run to a file of its own.'
  zh: '{file}：其中含有多次进样。请将每次进样分别导出为单独的文件。'
- en: an MS chromatogram has no title
  zh: 有一张 MS 色谱图没有标题
- en: 'it is cut short: {label} has {found} of its {stated} points'
  zh: 文件不完整：{label} 应有 {stated} 个数据点，实有 {found} 个
- en: 'line {line}: "{cell}" is not a number'
  zh: 第 {line} 行：“{cell}”不是数字
