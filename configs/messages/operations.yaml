- en: waiting
  zh: 等待中
- en: processing
  zh: 处理中
- en: finished
  zh: 已完成
- en: failed
  zh: 失败
- en: stalled
  zh: 停滞
- en: signed, and left alone
  zh: 已签发，未作改动
- en: not processed again
  zh: 未重新处理
- en: The folder in which each batch arrives as a folder.
  zh: 收件文件夹，每个批次是其中的一个文件夹。
- en: 'An integration profile from `toxpeak teach`. Default: the method''s.'
  zh: 由 `toxpeak teach` 生成的积分模板。默认：方法指定的模板。
- en: 'The laboratory.yaml for the reports. Default: the batch''s, else the one beside the method.'
  zh: 报告所用的 laboratory.yaml。默认：批次中的，其次是方法文件旁的。
- en: Seconds for which a batch's files must not change.
  zh: 批次的文件须保持不变的秒数。
- en: Seconds after which an incomplete batch is reported.
  zh: 批次不完整超过此秒数即予报告。
- en: Seconds without a new run after which a batch with neither a sheet nor a closing injection is complete.
  zh: 既无序列表也无结束针的批次，在此秒数内没有新的数据文件即视为完整。
- en: Batches
  zh: 批次
- en: '  ! {batch} was not processed: {problem}'
  zh: '  ! {batch} 未处理：{problem}'
- en: '  ! {count} runs could not be read; see batches.csv.'
  zh: '  ! {count} 个数据文件无法读取，请查看 batches.csv。'
- en: The folder with the batches, at any depth. It is only read.
  zh: 存放批次的文件夹，层级不限。只读取，不改动。
- en: Where the new results and the changes go.
  zh: 新结果和变更清单的保存位置。
- en: A method in place of each batch's recorded one.
  zh: 用此方法代替各批次记录的方法。
- en: A rule set in place of each batch's recorded one.
  zh: 用此判定规则代替各批次记录的判定规则。
- en: 'Where else earlier results are. Default: toxpeak-results.'
  zh: 另一处存放以往结果的文件夹。默认：toxpeak-results。
- en: An integration profile in place of each batch's recorded one.
  zh: 用此积分模板代替各批次记录的积分模板。
- en: A laboratory.yaml in place of each batch's recorded one.
  zh: 用此 laboratory.yaml 代替各批次记录的文件。
- en: A peak table, ours or a vendor's, in place of the runs.
  zh: 用本软件或仪器厂商的峰表代替数据文件。
- en: 'Default: toxpeak-results/ and the batch''s name.'
  zh: 默认：toxpeak-results/ 下以批次命名的文件夹。
- en: --cron and --interval are two schedules. Give one.
  zh: --cron 和 --interval 是两种定时方式。请只指定一种。
- en: A schedule needs an inbox to look at. Give --inbox.
  zh: 定时检查需要收件文件夹。请指定 --inbox。
- en: Serving {names} at {url}.
  zh: 已部署 {names}，地址：{url}。
- en: The inbox to look at on a schedule.
  zh: 需要定时检查的收件文件夹。
- en: Where the inbox's results go.
  zh: 收件文件夹中各批次结果的保存位置。
- en: When to look, as "0 6 * * *".
  zh: 检查的时间，如 "0 6 * * *"。
- en: The time zone of --cron, as Asia/Shanghai.
  zh: --cron 所用的时区，如 Asia/Shanghai。
- en: 'Seconds between looks. Default: 300.'
  zh: 两次检查之间的秒数。默认：300。
- en: Serve the flows as Prefect deployments, and look at an inbox on a schedule.
  zh: 将各流程部署到 Prefect，并定时检查收件文件夹。
- en: '{batch} will be tried again at the next look. If no watcher is running, start `toxpeak watch --once`.'
  zh: 下次检查时将重新处理 {batch}。若没有正在运行的监视程序，请运行 `toxpeak watch --once`。
- en: 'Results: {out}'
  zh: 结果：{out}
- en: '{batch}: {state}. {why}'
  zh: '{batch}：{state}。{why}'
- en: The inbox is empty.
  zh: 收件文件夹是空的。
- en: The --out of the inbox's watcher.
  zh: 该收件文件夹的监视程序所用的 --out。
- en: Have the next look process this batch again.
  zh: 在下次检查时重新处理此批次。
- en: List an inbox's batches, and say why each waits.
  zh: 列出收件文件夹中的批次，并说明各批次等待的原因。
- en: '{time} {batch}: {state}. {why}'
  zh: '{time} {batch}：{state}。{why}'
- en: Watching {inbox}. Results go to {out}.
  zh: 正在监视 {inbox}。结果保存到 {out}。
- en: Each batch's results go in a folder here.
  zh: 每个批次的结果保存在此处的一个文件夹中。
- en: Seconds between looks.
  zh: 两次检查之间的秒数。
- en: Process what is complete now, and stop.
  zh: 处理现已完整的批次，然后退出。
- en: Waiting for it to come back.
  zh: 正在等待其恢复。
- en: --cron "{cron}" in the time zone "{timezone}" is no schedule. Write five fields, as "0 6 * * *", and a zone such as Asia/Shanghai.
  zh: 时区“{timezone}”下的 --cron“{cron}”不是有效的定时设置。请写五个字段，如 "0 6 * * *"，时区如 Asia/Shanghai。
- en: '{folder}: the worker deletes this folder when the run ends. Give the parameter out a full path, or set TOXPEAK_RESULTS to one and deploy again.'
  zh: '{folder}：运行结束时工作进程会删除此文件夹。请为参数 out 指定完整路径，或将 TOXPEAK_RESULTS 设为完整路径后重新部署。'
- en: The Dask scheduler at {scheduler} does not answer, or has no workers ({kind}). Start it, or correct the address.
  zh: 位于 {scheduler} 的 Dask 调度器没有响应，或没有工作进程（{kind}）。请启动它，或更正地址。
- en: '--scheduler needs Dask. Install toxpeak with the extra "dask": pip install ".[dask]"'
  zh: --scheduler 需要 Dask。请安装带 "dask" 选项的 toxpeak：pip install ".[dask]"
- en: 'Prefect''s embedded server did not start: {reason}. Set PREFECT_HOME to an empty folder that you can write in, or use --direct.'
  zh: Prefect 的内置服务器未能启动：{reason}。请将 PREFECT_HOME 设为可写入的空文件夹，或使用 --direct。
- en: it gave no reason
  zh: 未给出原因
- en: The Prefect server at {url} does not answer ({kind}). Start it, correct PREFECT_API_URL, or use --direct.
  zh: 位于 {url} 的 Prefect 服务器没有响应（{kind}）。请启动它、更正 PREFECT_API_URL，或使用 --direct。
- en: '{archive}: there is no such folder. Name the folder that holds the batches.'
  zh: '{archive}：该文件夹不存在。请指定存放各批次的文件夹。'
- en: '{out}: the archive is only read, and this folder holds it. Choose another --out.'
  zh: '{out}：归档只供读取，而此文件夹包含了归档。请另选 --out。'
- en: '{archive}: no folder in it has a sequence.csv or sequence.xlsx. Check the path.'
  zh: '{archive}：其中没有任何文件夹含有 sequence.csv 或 sequence.xlsx。请检查路径。'
- en: '{ours}: it and {theirs} were each added to. Choose another --out.'
  zh: '{ours}：此文件和 {theirs} 各自都有新增记录。请另选 --out。'
- en: 'Its results leave out runs that the sheet does not name: {names}.'
  zh: 其结果不含序列表中未列出的数据文件：{names}。
- en: Its files must stay unchanged for {seconds:.0f} s more.
  zh: 其文件还须保持 {seconds:.0f} 秒不变。
- en: It has no sheet, and counts as complete if no run arrives for {minutes:.0f} min more.
  zh: 该批次没有序列表；若再过 {minutes:.0f} 分钟仍无新的数据文件，即视为完整。
- en: It holds no runs and no sequence.csv.
  zh: 其中既没有数据文件，也没有 sequence.csv。
- en: It holds runs but no sequence.csv. Add the sheet, draft one with `toxpeak init`, or give the method `naming`.
  zh: 其中有数据文件，但没有 sequence.csv。请添加序列表、用 `toxpeak init` 起草一份，或在方法中设置 `naming`。
- en: Its latest run is not the closing injection that the method's `naming` marks as `last`. Wait for that run, or add a sheet.
  zh: 其最新的数据文件不是方法的 `naming` 中标为 `last` 的结束针。请等待该针完成，或添加序列表。
- en: 'It lacks {count} of the sheet''s runs: {names}. Copy them, or correct the sheet.'
  zh: 缺少序列表中的 {count} 个数据文件：{names}。请复制这些文件，或更正序列表。
- en: 'Next try: {when}.'
  zh: 下次尝试：{when}。
- en: 'Changes: {page}'
  zh: 变更清单：{page}
- en: '{batches} batches, {compared} with earlier results: {verdicts} verdicts and {amounts} amounts changed.'
  zh: 共 {batches} 个批次，其中 {compared} 个有以往结果：{verdicts} 项结论和 {amounts} 项含量有变化。
- en: '{batches} batches. Nothing was compared.'
  zh: 共 {batches} 个批次。未作任何比较。
- en: No earlier results were found for {count} batches. Name their folder with --results.
  zh: 有 {count} 个批次未找到以往结果。请用 --results 指定其所在文件夹。
- en: The signed results of {count} batches were left as they are. Their new results are unsigned drafts.
  zh: '{count} 个批次的已签发结果保持原样。其新结果为未签发的草稿。'
- en: 'An unexpected fault occurred: {error}.'
  zh: 发生意外故障：{error}。
- en: '{path}: {error}.'
  zh: '{path}：{error}。'
- en: The last try was interrupted.
  zh: 上次处理被中断。
- en: '{folder}: there is no such folder. Name the folder that batches arrive in.'
  zh: '{folder}：该文件夹不存在。请指定接收批次的文件夹。'
- en: '{out}: results would land in the batches'' own folders. Choose another --out.'
  zh: '{out}：结果会保存到各批次自己的文件夹中。请另选 --out。'
- en: A method that it shares has changed since, and its reviewed results were left alone. To apply the change, use `toxpeak status --retry`.
  zh: 其共用的方法此后已改变，已复核的结果保持不变。如需采用该改动，请使用 `toxpeak status --retry`。
- en: Its files changed while it was being processed.
  zh: 其文件在处理过程中发生了改变。
- en: Nothing more arrives.
  zh: 不再有新文件到达。
- en: A fault of the disk or share left runs unread.
  zh: 因磁盘或共享文件夹故障，有数据文件未能读取。
- en: It will be tried again.
  zh: 稍后将重试。
- en: '{path}: a later toxpeak has watched this inbox. Install that one.'
  zh: '{path}：较新版本的 toxpeak 监视过此收件文件夹。请安装该版本。'
- en: The trends were not updated, and will be tried again within an hour. {problem}
  zh: 趋势未能更新，将在一小时内重试。{problem}
- en: '{file}: there is no such file. Check the path.'
  zh: '{file}：该文件不存在。请检查路径。'
- en: No watcher with results in {out} has seen it yet.
  zh: 将结果保存到 {out} 的监视程序尚未检查过该批次。
- en: Its results are no longer in {out}. --retry makes them again.
  zh: 其结果已不在 {out}。使用 --retry 可重新生成。
- en: '{inbox}: there is no batch "{name}". {cure}'
  zh: '{inbox}：没有批次“{name}”。{cure}'
- en: It is complete, and a watcher will take it at its next look.
  zh: 该批次已完整，监视程序将在下次检查时处理。
- en: '{batch}: it is being processed. Wait for that.'
  zh: '{batch}：正在处理。请等待其完成。'
- en: '{folder} held the results of another batch, {other}. They are now in its history folder.'
  zh: '{folder} 中原有另一批次 {other} 的结果。这些结果现已移入其 history 文件夹。'
- en: Another batch has the name {name}, so these results are in {folder}.
  zh: 另一批次也名为 {name}，因此本次结果存于 {folder}。
