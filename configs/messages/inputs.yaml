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
- en: '{files}: `naming` makes the one sample "{name}" of these runs, but they may be of different specimens. Give the batch a sheet; `toxpeak init` drafts one.'
  zh: '{files}：`naming` 将这些进样归为同一检材“{name}”，但它们可能来自不同的检材。请为该批次提供序列表，可用 `toxpeak init` 起草。'
- en: Put the pattern in quotation marks, as in "{p}"
  zh: 请给规则加上英文引号，如 "{p}"
- en: A brace is not closed. Put a column's name between two
  zh: 花括号不成对。请将列名写在一对花括号之间
- en: A name cannot fill the column "{column}".
  zh: 无法从名称中填写“{column}”列。
- en: It fills "{column}" twice. Keep one
  zh: “{column}”出现了两次。请只保留一处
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
  zh: '{file}，第 {row} 行：该标题下没有表格，相应的峰按未采集处理。若非有意删除，请重新导出峰表。'
- en: '{file}, row {row}: this {program} table has no column "{name}". Export it again with that column.'
  zh: '{file}，第 {row} 行：该 {program} 表格没有“{name}”列。请加上该列后重新导出。'
- en: '{file}, row {row}: this MassHunter table has no column "Area" or "Resp.". Export it again with one of them.'
  zh: '{file}，第 {row} 行：该 MassHunter 表格没有“Area”或“Resp.”列。请加上其中一列后重新导出。'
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
  zh: '{file}，第 {row} 行：“{run}”的“{analyte}”在此处和第 {other} 行附近各出现一次。若为两次进样，请在序列表中分别写作“{run}#1”和“{run}#2”；若为两个离子，请同时导出离子对；否则请删除其一。'
- en: '{file}, row {row}: this injection could be "{other}" or "{run}" of the sheet. Name the runs in the table as the sheet does.'
  zh: '{file}，第 {row} 行：该进样既可能是序列表中的“{other}”，也可能是“{run}”。请使峰表中的数据文件名与序列表一致。'
- en: '{file}, row {row}: several injections are called "{name}", and some lack rows that others have, so it is not certain which row is whose. Export the whole table again.'
  zh: '{file}，第 {row} 行：多次进样均名为“{name}”，且其中有的缺少数据行，无法确定各行属于哪次进样。请重新导出完整的峰表。'
- en: '{file}, row {row}: this and row {other} are both {ion} of "{compound}" in "{run}". Remove one, or export the transitions so that they can be told apart.'
  zh: '{file}，第 {row} 行：该行和第 {other} 行都是“{run}”中“{compound}”的 {ion}。请删除其一，或同时导出离子对以便区分。'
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
  zh: '{file}，第 {row} 行：文件在该行中间截断。请重新导出或复制。'
- en: '{file}, row {row}: this table has {found} of the {stated} rows that it states. The others count as not acquired. If they were not deleted on purpose, export the table again.'
  zh: '{file}，第 {row} 行：该表标明有 {stated} 行，实有 {found} 行，缺少的按未采集处理。若非有意删除，请重新导出峰表。'
- en: '{file}, row {row}: the table is cut short. Export it again.'
  zh: '{file}，第 {row} 行：表格不完整。请重新导出。'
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
- en: '{file}: its arrays are packed with "{compression}", which toxpeak does not read. Convert the raw file again, with zlib.'
  zh: '{file}：其数组以“{compression}”方式压缩，toxpeak 无法读取。请改用 zlib 重新转换原始数据文件。'
- en: a spectrum or chromatogram is damaged
  zh: 有质谱图或色谱图已损坏
- en: the arrays of a spectrum or chromatogram are incomplete
  zh: 有质谱图或色谱图的数组不完整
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
