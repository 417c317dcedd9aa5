- en: '{name}: this is not a text file. Save it as CSV, xlsx or plain text.'
  zh: '{name}：不是文本文件。请另存为 CSV、xlsx 或纯文本。'
- en: '{name}, byte {byte}: the text is damaged or cut short. Save it again as UTF-8.'
  zh: '{name} 第 {byte} 字节：文本已损坏或不完整。请以 UTF-8 编码重新保存。'
- en: '{name}, line {line}: its encoding (code page) is not one that toxpeak can tell for sure. Save it again as UTF-8 ("CSV UTF-8" in a spreadsheet program), or as xlsx.'
  zh: '{name} 第 {line} 行：无法确定文件的编码（代码页）。请以 UTF-8 编码重新保存（电子表格软件中选“CSV UTF-8”），或另存为 xlsx。'
- en: '{file}: the file is empty. Save or export it again.'
  zh: '{file}：文件为空。请重新保存或导出。'
- en: '{file}: this is a web page or XML under a workbook''s name. Open it in a spreadsheet program and save it as xlsx.'
  zh: '{file}：扩展名是工作簿，内容却是网页或 XML。请用电子表格软件打开后另存为 xlsx。'
- en: '{name}: more than the limit of {limit} cells. Split it.'
  zh: '{name}：单元格数超过上限 {limit}。请拆分文件。'
- en: '{name}, line {line}: a quotation mark is not closed. Remove it.'
  zh: '{name} 第 {line} 行：引号不成对。请删除多余的引号。'
- en: '{name}: this is not a table ({error}). Save it again as CSV.'
  zh: '{name}：无法按表格读取（{error}）。请重新保存为 CSV。'
- en: '{file}, sheet "{title}"'
  zh: '{file} 的工作表“{title}”'
- en: '{path}: this is a folder. Name the file in it.'
  zh: '{path}：这是文件夹。请指定其中的文件。'
- en: '{path}: there is no such file. Check the name and the folder.'
  zh: '{path}：文件不存在。请检查文件名和所在文件夹。'
- en: '{file}: the file is larger than the limit of {limit} MB. Check that it is the right file, or split it.'
  zh: '{file}：文件超过 {limit} MB 的上限。请确认文件无误，或将其拆分。'
- en: '{name}: it unpacks to more than {expansion} times its size or more than {limit} MB, which is past the limit. Export it again, uncompressed.'
  zh: '{name}：解压后超过原大小的 {expansion} 倍或超过 {limit} MB，已超出上限。请以不压缩的方式重新导出。'
- en: '{folder}: there is no {manifest}. Name a folder that toxpeak has written results in.'
  zh: '{folder}：其中没有 {manifest}。请指定 toxpeak 保存结果的文件夹。'
- en: '{path}: format {number} is from a later toxpeak. Install that one.'
  zh: '{path}：格式 {number} 来自更新版本的 toxpeak。请安装该版本。'
- en: '{path}: it is damaged. Restore it from a backup, or run the batch again.'
  zh: '{path}：文件已损坏。请从备份恢复，或重新处理该批次。'
- en: '"{cell}" could mean {small:g} or {large:.0f}, and the file does not settle it. Write it without a thousands separator, or with a fourth decimal'
  zh: “{cell}”既可能是 {small:g}，也可能是 {large:.0f}，从文件中无法判断。请去掉千位分隔符，或补写第四位小数
- en: '"{cell}" is too large to be a measurement. Correct it'
  zh: “{cell}”过大，不可能是测量值。请更正
- en: '"{cell}" is not a number. Write digits only, or leave it empty'
  zh: “{cell}”不是数字。请只填数字，或留空
- en: '{file}, row {row}: there is no column "{column}". {cure}'
  zh: '{file} 第 {row} 行：缺少“{column}”列。{cure}'
- en: If "{near}" is meant, rename it.
  zh: 若“{near}”即为该列，请修改其表头。
- en: 'Add it; the row has: {seen}.'
  zh: 请添加该列；现有表头为：{seen}。
- en: '{name}, row {row}: {problem}'
  zh: '{name} 第 {row} 行：{problem}'
- en: '{file}: the sheets {titles} could each be the table. Keep one of them, and hide or remove the others.'
  zh: '{file}：工作表{titles}都可能是所需的表。请保留一个，隐藏或删除其余的。'
- en: it has more cells than the header. Put quotes round any cell with a "{delimiter}" in it, or write decimals with a point.
  zh: 单元格数多于表头。含“{delimiter}”的单元格请加引号，小数点请用“.”。
- en: '{heading} {error}.'
  zh: '{heading} 列：{error}。'
- en: '{name}: and {more} more problems.'
  zh: '{name}：另有 {more} 处问题。'
- en: two columns are headed "{heading}". Keep one.
  zh: 有两列的表头都是“{heading}”。请只保留一列。
- en: '{name}: the workbook is empty. Save or export it again.'
  zh: '{name}：工作簿为空。请重新保存或导出。'
- en: '{name}: the workbook is damaged, protected by a password, or not Excel''s ({kind}). Open it and save it again as xlsx or CSV.'
  zh: '{name}：工作簿已损坏、设有密码，或不是 Excel 文件（{kind}）。请打开后重新保存为 xlsx 或 CSV。'
- en: '{name}: it declares XML entities. Save it again from Excel.'
  zh: '{name}：文件含有 XML 实体声明。请用 Excel 重新保存。'
- en: '{name}, cell {cell}: its formula has no stored result. Open the workbook in a spreadsheet program and save it.'
  zh: '{name} 单元格 {cell}：公式没有保存计算结果。请用电子表格软件打开后再保存一次。'
- en: '{name}: it merges over 10000 rows. Unmerge the cells.'
  zh: '{name}：合并单元格超过 10000 行。请取消合并。'
- en: 'Check the indentation, brackets and quotes there; put quotes round text with : or # in it.'
  zh: '请检查该处的缩进、括号和引号；含 : 或 # 的文字请加引号。'
- en: a colon stands where no key can
  zh: 此处不应出现冒号
- en: a backslash in double quotes is an escape; write / in paths
  zh: 双引号内的反斜杠是转义符，路径中请改用 /
- en: a quotation mark or bracket is not closed
  zh: 引号或括号不成对
- en: a comma or a closing bracket is missing
  zh: 缺少逗号或右括号
- en: a key has no colon after it
  zh: 键后缺少冒号
- en: this line does not fit the ones above it
  zh: 该行与上文的层级不符
- en: a value or a line cannot start with this sign
  zh: 值或行不能以该符号开头
- en: text that starts with * or & needs quotes
  zh: 以 * 或 & 开头的文字须加引号
- en: Indent with spaces, not tabs.
  zh: 请用空格缩进，不要用制表符。
- en: 'Use the ASCII signs : , [ ] {{ }} in place of full-width ones.'
  zh: '请将全角符号改为半角的 : , [ ] {{ }}。'
- en: '{file}: it holds no keys. Write one "key: value" on each line.'
  zh: '{file}：文件中没有任何键。请按“键: 值”的形式每行写一项。'
- en: this is not valid YAML
  zh: 不符合 YAML 语法
- en: '{file}, line {line}: {problem}. {cure}'
  zh: '{file} 第 {line} 行：{problem}。{cure}'
- en: '{file}: this is not YAML ({error}). Save it as plain text.'
  zh: '{file}：不是 YAML 文件（{error}）。请保存为纯文本。'
- en: '{name}: it is past the limit of {depth} levels of nesting or {values} values, aliases written out. Simplify it.'
  zh: '{name}：嵌套超过 {depth} 层，或展开别名后超过 {values} 个值，已超出上限。请简化。'
- en: '"{value}" is given twice'
  zh: “{value}”重复出现
- en: '{rule}.'
  zh: '{rule}。'
- en: key "{key}" is unknown. {cure}
  zh: 无法识别键“{key}”。{cure}
- en: this is required. Add it.
  zh: 此项必填。请补充。
- en: format {given} is not one that this toxpeak reads. Install a later toxpeak.
  zh: 当前版本的 toxpeak 不能读取格式 {given}。请安装更新的版本。
- en: '"{given}" is unknown. {cure}'
  zh: 无法识别“{given}”。{cure}
- en: '{shown} is not a number. Write digits with a decimal point and no unit, as in 3.2.'
  zh: '{shown}不是数字。请只写数字，不带单位，小数点用“.”，如 3.2。'
- en: 'expected keys with values. Write each as "key: value", with a space after the colon.'
  zh: '此处应为键和值。请逐项写成“键: 值”，冒号后加一个空格。'
- en: expected a list. Write it as [first, second], or each entry on a line after a dash.
  zh: 此处应为列表。请写成 [第一项, 第二项]，或每项一行并以“- ”开头。
- en: '{rule} (found {given}).'
  zh: '{rule}（现为{given}）。'
- en: this must be above {limit}
  zh: 应大于 {limit}
- en: this must be at least {limit}
  zh: 应不小于 {limit}
- en: this must be below {limit}
  zh: 应小于 {limit}
- en: this must be at most {limit}
  zh: 应不大于 {limit}
- en: this must be a finite number
  zh: 应为有限的数值
- en: this must be a whole number
  zh: 应为整数
- en: this must be true or false
  zh: 应为 true 或 false
- en: this must be text
  zh: 应为文字
- en: this must not be empty
  zh: 不能为空
- en: this must have at most {limit} characters
  zh: 不能超过 {limit} 个字符
- en: this must have at least {limit} entries
  zh: 至少应有 {limit} 项
- en: this must have at most {limit} entries
  zh: 至多只能有 {limit} 项
- en: this must be a date, as 2024-05-01
  zh: 应为日期，如 2024-05-01
- en: this looks like the rest of a number with a decimal comma. Write 3.2, not 3,2.
  zh: 疑为把逗号用作了小数点。请写 3.2，不要写 3,2。
- en: an empty value
  zh: 空值
- en: this value is not allowed here
  zh: 此处不能使用该值
- en: entry {number}
  zh: 第 {number} 项
- en: '"{formula}" is not a formula that toxpeak knows. Write it without brackets, as in C17H19NO3, from these symbols: {symbols}'
  zh: 无法识别分子式“{formula}”。请不带括号书写，如 C17H19NO3，可用的元素符号有：{symbols}
- en: '"{adduct}" is not an adduct. Write "[M+H]+", "[M+NH4]+" or "[M-H]-"'
  zh: “{adduct}”不是加合离子。请写成 "[M+H]+"、"[M+NH4]+" 或 "[M-H]-" 的形式
- en: '"{text}" is not an ion. Write a transition as "150.1>91.1", with its collision energy as "150.1>91.1@25", and a single ion as 72'
  zh: 无法将“{text}”识别为离子。离子对请写成 "150.1>91.1"，带碰撞能量时写成 "150.1>91.1@25"，单个离子写成 72
- en: method
  zh: 方法
- en: rule set
  zh: 判定规则
- en: Check the path.
  zh: 请检查路径。
- en: '{place}"{name}" is neither a file nor a built-in {what}. {cure}'
  zh: '{place}“{name}”既不是文件，也不是内置{what}。{cure}'
- en: '{file}, extends: '
  zh: '{file}，extends：'
- en: '{place}"{parent}" leads back to this file. Remove one "extends".'
  zh: '{place}“{parent}”又引用回本文件，形成循环。请删除其中一处 extends。'
- en: 'detection: {rules} has no rule for {detection}. Choose other rules.'
  zh: detection：{rules} 没有针对 {detection} 的规定。请改用其他判定规则。
- en: 'rules: {rules} sets no mass accuracy. Add a `mass` rule to it.'
  zh: rules：{rules} 未规定质量准确度。请在其中添加 `mass` 规则。
- en: 'unit: {rules} works in mass per volume, not "{unit}". Use mg/mL.'
  zh: unit：{rules} 使用质量浓度，不能用“{unit}”。请改用 mg/mL。
- en: 'specimen: a level in {unit} is corrected by {key}. Give that, or another unit.'
  zh: specimen：以 {unit} 表示的浓度须按 {key} 校正。请填写该项，或改用其他单位。
- en: 'separation: {rules} has no time limit for {separation}. Choose other rules.'
  zh: separation：{rules} 未规定 {separation} 的保留时间允差。请改用其他判定规则。
- en: 'range: it runs backwards. Write [lowest, highest].'
  zh: range：上下限颠倒。请写成 [下限, 上限]。
- en: 'loq: it is below the lod. Correct one of them.'
  zh: loq：定量限低于检出限。请更正其中之一。
- en: 'segments: they are out of order. Write [[lowest, break], [break, highest]].'
  zh: segments：各段顺序有误。请写成 [[下限, 分段点], [分段点, 上限]]。
- en: Remove it.
  zh: 请将其删除。
- en: 'identification, other_techniques: {rules} has no "{technique}". {cure}'
  zh: identification，other_techniques：{rules} 中没有“{technique}”。{cure}
- en: '{place}: {rules} uses relative retention. Name an internal_standard.'
  zh: '{place}：{rules} 采用相对保留时间。请用 internal_standard 指定内标。'
- en: '{prefix}"{name}": two compounds have this name. Rename one.'
  zh: '{prefix}“{name}”：两个化合物同名。请修改其中一个。'
- en: Add it there.
  zh: 请在该处添加。
- en: '{place}: "{standard}" is not under internal_standards. {cure}'
  zh: '{place}：internal_standards 中没有“{standard}”。{cure}'
- en: '{place}: the method does not identify it. {cure}'
  zh: '{place}：方法的定性部分没有该目标物。{cure}'
- en: only transitions can be summed. List the ions one by one
  zh: 只有离子对可以加和。请逐个列出离子
- en: one ion is listed twice, and cannot confirm itself. Remove one
  zh: 同一离子列了两次，不能用于自身确证。请删除一个
- en: a fragment names another precursor than {label}. Correct it
  zh: 有碎片离子的前体离子不是 {label}。请更正
- en: a detector signal has no ions. Remove them, or change `detection`
  zh: 检测器信号没有离子。请删除这些离子，或修改 `detection`
- en: put quotes round the adduct, as in "[M+H]+"
  zh: 请给加合离子加上引号，如 "[M+H]+"
- en: give `formula` and `adduct`, or list the precursor's exact m/z first
  zh: 请填写 `formula` 和 `adduct`，或将前体离子的精确 m/z 列在首位
- en: there are none. List them, the quantifier first
  zh: 未填写离子。请逐个列出，定量离子在前
- en: '`detection: msms` needs transitions. Write each as "150.1>91.1"'
  zh: '`detection: msms` 需要离子对。请写成 "150.1>91.1" 的形式'
- en: '{prefix}{key}, "{name}", ions: {error}.'
  zh: '{prefix}{key}，“{name}”，ions：{error}。'
- en: '`detection: ms` takes single m/z values. For transitions use msms'
  zh: '`detection: ms` 只接受单个 m/z 值。使用离子对时请改为 msms'
- en: give either relative_pct or absolute_pct
  zh: relative_pct 和 absolute_pct 须填写且只填写一项
- en: 'the smallest ratios have no window. Add a tier with above_pct: 0'
  zh: '最低一档离子丰度比没有允差范围。请添加 above_pct: 0 的一档'
- en: '"{cell}" can be read in two ways. Write the factor as 10, 1:10 or ×10'
  zh: “{cell}”有两种理解。请将稀释倍数写成 10、1:10 或 ×10
- en: '"{cell}" is a date, which a spreadsheet makes of 1/10. Write the factor, as 10'
  zh: “{cell}”是日期，电子表格会把 1/10 转成日期。请直接写稀释倍数，如 10
- en: '"{cell}" is not understood. Write the factor as 10, 1:10 or ×10'
  zh: 无法识别“{cell}”。请将稀释倍数写成 10、1:10 或 ×10
- en: this {type} has no concentration. Fill in a `concentration` column{cure}.
  zh: 该行类型为 {type}，但没有浓度。请在“浓度”列中填写{cure}。
- en: ', or give level "{level}" its value under `levels` in the method'
  zh: ，或在方法的 `levels` 下给出浓度水平“{level}”的数值
- en: type "{word}" could mean a calibrator or a working solution, and the sheet does not settle it. Write "calibrator" or "working solution".
  zh: 类型“{word}”既可能指校准点，也可能指标准工作溶液，从序列表中无法判断。请写明“校准点”或“标准工作溶液”。
- en: '"{file}" is in row {first} too. One run is one injection: remove one.'
  zh: “{file}”已出现在第 {first} 行。一个数据文件只对应一针，请删除其中一行。
- en: a content needs mass_mg and volume_ml. Fill in both.
  zh: 计算含量需要称样量（mass_mg）和定容体积（volume_ml）。请两项都填写。
- en: row {row} is the same aliquot, with another mass or volume. Give each weighing its own `aliquot`.
  zh: 与第 {row} 行是同一平行样，但称样量或体积不同。请在“平行样”列为每次称样分别编号。
- en: '{heading} holds the spreadsheet error "{cell}". Correct it.'
  zh: '{heading} 列是电子表格的错误值“{cell}”。请更正。'
- en: the unit is empty, and other rows are in {unit}. Fill it in.
  zh: 单位为空，而其他行的单位是 {unit}。请填写。
- en: '{heading} is {cell}. It must be above zero, or empty.'
  zh: '{heading} 列为 {cell}。应大于零，或留空。'
- en: the unit is {unit}, but the heading is "{heading}". Keep one.
  zh: 单位是 {unit}，而表头是“{heading}”。请只保留一种单位。
- en: '{heading} is {value:g}. It cannot be negative.'
  zh: '{heading} 列为 {value:g}。不能为负数。'
- en: the method works in {unit}, and the unit {given} cannot be converted to that. Give the levels in {unit}.
  zh: 方法的单位是 {unit}，{given} 无法换算为该单位。请以 {unit} 填写浓度。
- en: is in {unit}. Give the factor, as 10 or 1:10
  zh: 其单位是 {unit}。请填写稀释倍数，如 10 或 1:10
- en: unit "{unit}" does not fit. Give a {kind}, as in {example}.
  zh: 单位“{unit}”不适用。请填写{kind}，如以 {example} 为单位。
- en: '{heading} is {value:g}. It must be above zero, or empty.'
  zh: '{heading} 列为 {value:g}。应大于零，或留空。'
- en: mass
  zh: 质量
- en: volume
  zh: 体积
- en: 'If it has no bearing on the results, head it "note: {heading}".'
  zh: 若该列与结果无关，请将表头改为“备注：{heading}”。
- en: it seems to bear on the results, and is not understood. Did you mean "{role}"? {otherwise}
  zh: 该列似乎会影响结果，但无法识别。是否应为“{role}”？{otherwise}
- en: the amount of internal standard differs between rows, and toxpeak takes it to be the same in all. Process each amount with its own calibrators. {otherwise}
  zh: 各行的内标加入量不同，而 toxpeak 按加入量相同计算。请按加入量分批，各用自己的校准点处理。{otherwise}
- en: it would be ignored. To leave a row out, give the reason in a column "exclude". {otherwise}
  zh: 该列不会被采用。如需剔除某一行，请在“剔除”列写明原因。{otherwise}
- en: it would be ignored, since "{heading}" is used. Make one column of the two. {otherwise}
  zh: 已采用“{heading}”列，该列不会被采用。请将两列合并为一列。{otherwise}
- en: '{place}: there is no summary.csv at {named}. Name the folder that `toxpeak validate` wrote.'
  zh: '{place}：{named} 处没有 summary.csv。请指定 `toxpeak validate` 保存结果的文件夹。'
- en: '{place}: {path} has changed since it was written. Validate again.'
  zh: '{place}：{path} 在保存后被改动过。请重新验证。'
- en: '{place}: the study is in {unit}, and the method in {own}. Use one unit.'
  zh: '{place}：验证方案的单位是 {unit}，而方法的单位是 {own}。请统一单位。'
- en: is not in the study
  zh: 不在该验证方案中
- en: failed the study
  zh: 未通过验证
- en: '{place}: "{name}" {cause}. Validate it, or give its limits by hand.'
  zh: '{place}：“{name}”{cause}。请对其进行验证，或手动填写其检出限、定量限和定量范围。'
- en: '"{word}"'
  zh: “{word}”
- en: 'The plug-in "{name}" ({target}) does not load: {error}. Repair or uninstall it.'
  zh: 无法加载插件“{name}”（{target}）：{error}。请修复或卸载该插件。
