- en: From chromatograms to forensic toxicology verdicts, each step citing its clause.
  zh: 从色谱图到法医毒物检验结论，每一步均注明所依据的条款。
- en: '{error}. Check that it is reachable, not open in another program, and on a disk with room.'
  zh: '{error}。请确认该位置可以访问、文件未被其他程序打开，且磁盘空间充足。'
- en: Aborted.
  zh: 已中止。
- en: Print the version.
  zh: 显示版本号。
- en: Needs attention
  zh: 需要关注
- en: '{injections} injections: {detected} detected, {not_detected} not detected, {inconclusive} inconclusive.'
  zh: 共进样 {injections} 针：检出 {detected} 项，未检出 {not_detected} 项，无法判定 {inconclusive} 项。
- en: 'Report: {path}'
  zh: 报告：{path}
- en: --scheduler runs Prefect's tasks on Dask, and --direct runs none. Leave one out.
  zh: --scheduler 是在 Dask 上执行 Prefect 任务，而 --direct 不使用 Prefect。请去掉其中一个。
- en: '{title} ({count}):'
  zh: '{title}（{count} 项）：'
- en: 'Columns of the sheet that were not used: {columns}.'
  zh: 序列表中未采用的列：{columns}。
- en: Nothing needs attention.
  zh: 没有需要关注的事项。
- en: 'Note: {departure}'
  zh: 说明：{departure}
- en: … and {count} more in the report.
  zh: ……另有 {count} 项，详见报告。
- en: Simulated hair batch
  zh: 模拟毛发批次
- en: Simulated methadone batch
  zh: 模拟美沙酮批次
- en: Starting Prefect; the first time takes longest.
  zh: 正在启动 Prefect，首次启动耗时较长。
- en: Where the batches and their results go.
  zh: 存放批次及其结果的文件夹。
- en: Process two simulated batches, hair and methadone, and say where the reports are.
  zh: 处理毛发和美沙酮两个模拟批次，并给出报告所在位置。
- en: Wrote {path}
  zh: 已保存 {path}
- en: Draft method.yaml and sequence.csv from the runs in a folder. Nothing is overwritten.
  zh: 根据文件夹中的数据文件生成 method.yaml 和 sequence.csv 草稿。不覆盖已有文件。
- en: Say what a run or a vendor export holds.
  zh: 查看数据文件或工作站导出文件的内容。
- en: 'Write a batch''s peak table alone: no verdicts and no reports.'
  zh: 仅积分并保存批次的峰表，不作判定，不生成报告。
- en: '{name}: this name does not fit the system''s encoding, {encoding}. Rename the file, or unpack its archive again with the right encoding (unzip -O gbk), under a UTF-8 locale.'
  zh: '{name}：该名称与系统的字符编码（{encoding}）不符。请重命名该文件，或在 UTF-8 环境下以正确的编码重新解压（unzip -O gbk）。'
- en: '{setting} is "{value}". Set it to en or zh.'
  zh: '{setting} 当前为“{value}”。请设为 en 或 zh。'
- en: 'Fill in the tables, then run: toxpeak validate {study}'
  zh: 请填写各数据表，然后运行：toxpeak validate {study}
- en: Where to write the study.
  zh: 保存验证方案的文件夹。
- en: The standard that the study follows.
  zh: 验证所依据的标准。
- en: What the method is for (sf-t-0063 only).
  zh: 方法的用途（仅用于 sf-t-0063）。
- en: The expected LOQ.
  zh: 预期的定量限。
- en: The top of the expected range.
  zh: 预期线性范围的上限。
- en: Write an empty study, with its injection plan and its tables to fill in.
  zh: 新建空白验证方案，附进样计划和待填写的数据表。
- en: 'A method file, or sf-t-0166 or gb-t-39880. Default: the batch''s method.yaml.'
  zh: 方法文件，或内置方法 sf-t-0166、gb-t-39880。默认：批次中的 method.yaml。
- en: Run the same stages without Prefect.
  zh: 不经 Prefect，直接执行相同的步骤。
- en: 'The language of messages and reports. Default: TOXPEAK_LANG, else the system''s.'
  zh: 提示信息和报告的语言。默认：环境变量 TOXPEAK_LANG，未设置时跟随系统。
- en: The address of a Dask scheduler, as tcp://host:8786.
  zh: Dask 调度器的地址，如 tcp://host:8786。
- en: Process archived batches again, and list every verdict and amount that changed.
  zh: 重新处理已归档的批次，并列出所有发生变化的结论和含量。
- en: 'Process a batch: verdicts, amounts, and every check with its clause.'
  zh: 处理一个批次：给出定性结论、含量、各核查项及其条款。
- en: The arguments are not understood.
  zh: 无法识别所给参数。
- en: 'Usage: {command} [OPTIONS] {arguments}'
  zh: 用法：{command} [选项] {arguments}
- en: 'Error: {problem}'
  zh: 错误：{problem}
- en: Try {command} --help for help.
  zh: 可运行 {command} --help 查看帮助。
- en: Missing argument {name}.
  zh: 缺少参数 {name}。
- en: Invalid value for {name}. {cure}
  zh: '{name} 的值无效。{cure}'
- en: 'No such option: {name}. {cure}'
  zh: 没有 {name} 这个选项。{cure}
- en: Option {name} does not take a value.
  zh: 选项 {name} 后不能带值。
- en: No such command "{name}". {cure}
  zh: 没有“{name}”这个命令。{cure}
- en: 'Unexpected arguments: {words}. Put quotes round a path with spaces.'
  zh: 多余的参数：{words}。路径含空格时请加引号。
- en: Missing command.
  zh: 缺少命令。
- en: Check it, and that it can be read.
  zh: 请检查该值，并确认可以读取。
- en: 'Usage: {command} [OPTIONS] COMMAND [ARGUMENTS]'
  zh: 用法：{command} [选项] 命令 [参数]
- en: 'Arguments:'
  zh: 参数：
- en: 'Options:'
  zh: 选项：
- en: 'Commands:'
  zh: 命令：
- en: Option {name} requires a value.
  zh: 选项 {name} 后需要给出值。
- en: Give a whole number.
  zh: 请输入整数。
- en: Give a number.
  zh: 请输入数字。
- en: The least is {value}.
  zh: 最小为 {value}。
- en: The most is {value}.
  zh: 最大为 {value}。
- en: Show this help.
  zh: 显示本帮助。
- en: Required.
  zh: 必填。
- en: <value>
  zh: <值>
- en: 'Default: {value}.'
  zh: 默认：{value}。
- en: Failed or still to be done
  zh: 未通过或尚待完成
- en: Remarks
  zh: 说明与建议
- en: 'Outcome: {outcome}.'
  zh: 验证结论：{outcome}。
- en: The study's YAML file.
  zh: 验证方案的 YAML 文件。
- en: 'Default: toxpeak-results/ and the study''s name.'
  zh: 默认：toxpeak-results/ 下以验证方案命名的文件夹。
- en: Validate a method (SF/T 0063), or establish its detection capability (WS/T 514).
  zh: 进行方法验证（SF/T 0063），或确立方法的检出能力（WS/T 514）。
- en: Process each batch in an inbox once it is complete.
  zh: 监视收件文件夹，每个批次采集完成后即自动处理。
