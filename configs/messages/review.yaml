- en: Review at {address}
  zh: 复核页面：{address}
- en: Press Ctrl-C to stop; the results are then saved.
  zh: 按 Ctrl-C 停止，届时将保存结果。
- en: 'Results saved: {path}'
  zh: 结果已保存：{path}
- en: Port {port} cannot be used ({error}). Choose another, or leave --port out.
  zh: 无法使用端口 {port}（{error}）。请另选端口，或不加 --port。
- en: A batch's results folder.
  zh: 某一批次的结果文件夹。
- en: 'Default: any free port.'
  zh: 默认：任一空闲端口。
- en: Open the page in the browser.
  zh: 在浏览器中打开页面。
- en: 'Default: that of the results.'
  zh: 默认：与结果的语言相同。
- en: 'The folder of signing keys. Default: TOXPEAK_KEYS, else .toxpeak/keys in your home folder.'
  zh: 签名密钥所在的文件夹。默认：TOXPEAK_KEYS，其次为用户主文件夹下的 .toxpeak/keys。
- en: Review, correct and sign a batch on a local web page. Every change is logged with a name and a reason.
  zh: 在本机网页中复核、修改并签发一个批次。每次修改均连同姓名和理由记入日志。
- en: All {total} files and log entries are as recorded.
  zh: 全部 {total} 个文件和日志条目均与记录一致。
- en: '{count} of {total} files and log entries differ from the record.'
  zh: '{total} 个文件和日志条目中有 {count} 个与记录不符。'
- en: Where the batch is now, if it moved apart from its results.
  zh: 批次文件夹的现位置（与结果分开移动后使用）。
- en: A results folder.
  zh: 结果文件夹。
- en: The laboratory's folder of keys. Each signature must be by one of them.
  zh: 实验室保管的密钥文件夹。每个签名均须出自其中的密钥。
- en: Check inputs, outputs, the review log and the signatures against their recorded hashes.
  zh: 按记录的哈希值核对输入、输出、复核记录和签名。
- en: Each point of a curve needs a concentration and a response, as numbers.
  zh: 校准曲线的每个点均须有浓度和响应值，且为数字。
- en: This curve needs at least {terms} different levels. Add calibrators.
  zh: 该校准曲线至少需要 {terms} 个不同的浓度水平。请增加校准点。
- en: Weighting {weighting} needs levels above zero. Leave the zero level out.
  zh: 权重 {weighting} 要求浓度大于零。请去掉零浓度点。
- en: Every calibrator has the same response. Check the response column.
  zh: 各校准点的响应值完全相同。请检查响应值一列。
- en: The batch has no such injection, sample or analyte. Reload the page.
  zh: 本批次没有该进样、检材或目标物。请刷新页面。
- en: Only an inconclusive result can be judged, as detected or not detected.
  zh: 只有“无法判定”的结果可人工判定为检出或未检出。
- en: '{name} has judged this result. Undo that first.'
  zh: '{name}已对该结果作出人工判定。请先撤销该判定。'
- en: This analyte is not quantified on a curve.
  zh: 该目标物不以校准曲线定量。
- en: The curve has this model and weighting already.
  zh: 校准曲线已采用该模型和权重。
- en: This injection is not excluded.
  zh: 此针未被剔除。
- en: There is nothing of yours to undo. To undo another person's change, choose it in the list of changes.
  zh: 没有本人可撤销的操作。如需撤销他人的修改，请在复核记录中选择。
- en: The results are not signed, so there is nothing to reopen.
  zh: 结果尚未签名，无需撤回。
- en: 'The compound was not acquired in this injection: it has no peak to change.'
  zh: 此针未采集该化合物，没有可修改的色谱峰。
- en: Nothing lies above the baseline between these bounds. Move them, or mark "No peak".
  zh: 该范围内基线以上没有面积。请调整起止点，或标记无峰。
- en: No peak, and only noise between these bounds.
  zh: 原先无峰，且此范围内只有噪声。
- en: No peak, but signal between these bounds. Look at each of these.
  zh: 原先无峰，但此范围内有信号，请逐针查看。
- en: There is no trace to set bounds on. Process the raw files to get one.
  zh: 没有可设定起止点的色谱数据。请处理原始数据文件。
- en: The start must lie before the end. Set them again.
  zh: 起点必须早于终点。请重新设定。
- en: It ran on the other instrument.
  zh: 此针由另一台仪器测定。
- en: The trace runs from {first:.3f} to {last:.3f} min. Set the bounds within it.
  zh: 色谱数据的范围为 {first:.3f}–{last:.3f} min。请在此范围内设定起止点。
- en: Fewer than three points lie between the bounds. Widen them.
  zh: 起止点之间不足三个数据点。请加宽范围。
- en: This injection is already excluded.
  zh: 此针已被剔除。
- en: '{file}: the run has changed since it was processed. Run the batch again.'
  zh: '{file}：数据文件在处理之后已改变。请重新处理本批次。'
- en: 'Changed or removed outside toxpeak: {files}. This page does not show those changes.'
  zh: 以下文件在 toxpeak 之外被修改或删除：{files}。本页面不显示这些修改。
- en: Another version of toxpeak saved these results. This page shows what the present one makes of their peaks, which is another verdict or amount for {count} of them.
  zh: 这些结果由另一版本的 toxpeak 保存。本页面显示当前版本对同一峰表的判定，其中 {count} 项的结论或含量与之不同。
- en: '{path}: {error}. Close the file in other programs, check the disk, and try again.'
  zh: '{path}：{error}。请在其他程序中关闭该文件，检查磁盘后重试。'
- en: '{field} cannot be used: {why}'
  zh: '{field} 的值无法使用：{why}'
- en: This page answers only at its own address.
  zh: 本页面只响应其自身地址的请求。
- en: The token is missing or wrong. Open the address that `toxpeak review` printed.
  zh: 访问令牌缺失或有误。请打开 `toxpeak review` 显示的地址。
- en: There is no such case.
  zh: 没有该案件。
- en: There is no such analyte.
  zh: 没有该目标物。
- en: A change needs your name and a reason. Fill in both.
  zh: 修改须注明姓名和理由。请填写完整。
- en: The results are signed, and locked. Reopen them to make a change.
  zh: 结果已签名并锁定。如需修改，请先撤回签名。
- en: Reopen the results, and sign them again.
  zh: 请撤回签名后重新签名。
- en: 'The batch was changed elsewhere since this page was drawn. It is now up to date: look again, then repeat.'
  zh: 本页显示之后，该批次已在别处被修改。页面现已更新，请重新查看后再操作。
- en: The analyst and the reviewer have both signed.
  zh: 检验人和复核人均已签名。
- en: '{name} has signed as the analyst. The reviewer must be another person, with a name that cannot be taken for that one.'
  zh: '{name}已作为检验人签名。复核人须为另一人，且姓名不得与之混淆。'
- en: '{path}: the results would replace this input. Choose another --out.'
  zh: '{path}：结果文件会覆盖该输入文件。请用 --out 另选文件夹。'
- en: '{path}: it is missing, or has changed since it was written. Run the batch again.'
  zh: '{path}：文件缺失，或在保存之后已改变。请重新处理本批次。'
- en: '{path}: this run is missing, or has changed since it was processed. Say where the batch is with --batch, or run it again.'
  zh: '{path}：该数据文件缺失，或在处理之后已改变。请用 --batch 指明批次的位置，或重新处理。'
- en: '{folder}: this is a file. Name a folder for the results.'
  zh: '{folder}：这是一个文件。请为结果指定文件夹。'
- en: '{folder}: another toxpeak is writing here. Wait for it, or choose another --out.'
  zh: '{folder}：另一个 toxpeak 正在此处保存结果。请等待其完成，或用 --out 另选文件夹。'
- en: '{path}: this key is damaged. Restore it from a backup.'
  zh: '{path}：密钥文件已损坏。请从备份恢复。'
- en: A key needs your name. Fill it in.
  zh: 创建密钥须有姓名。请填写。
- en: A passphrase needs at least {count} characters.
  zh: 口令至少须有 {count} 个字符。
- en: '{folder}: there is no key for "{name}". Check the name, or create a key.'
  zh: '{folder}：没有“{name}”的密钥。请核对姓名，或创建密钥。'
- en: '{path}: it is from a later toxpeak. Install that one.'
  zh: '{path}：该文件来自更新版本的 toxpeak。请安装该版本。'
- en: '{name} has a key already: {path}'
  zh: '{name}已有密钥：{path}'
- en: That is not the passphrase of {name}'s key. Try again. If it is lost, move {path} into a subfolder, and sign again to make a new key.
  zh: 这不是{name}的密钥口令，请重试。如口令已遗忘，请将 {path} 移入子文件夹，再次签名时即创建新密钥。
- en: it was changed after it was written
  zh: 保存之后被改动过
- en: it is not a batch's
  zh: 不属于某一批次
- en: '{path}: {cause}. Name a batch''s results, or run the batch again.'
  zh: '{path}：{cause}。请指定某一批次的结果，或重新处理该批次。'
- en: it has {found} entries, and the results were made with {count}
  zh: 现有 {found} 条，而生成结果时有 {count} 条
- en: '{path}: {fault}. Restore the log from a backup, or write the results to another folder and review them again.'
  zh: '{path}：{fault}。请从备份恢复日志，或将结果保存到其他文件夹后重新复核。'
- en: entry {number} has changed
  zh: 第 {number} 条已被改动
- en: entry {count} is not the one that the results were made with
  zh: 第 {count} 条与生成结果时的不同
- en: '{path}: format {format} is from a later toxpeak. Install that one.'
  zh: '{path}：格式 {format} 来自更新版本的 toxpeak。请安装该版本。'
- en: entry {number} is damaged
  zh: 第 {number} 条已损坏
- en: 'entry {number} does not follow the one before: an entry was removed, added or rewritten'
  zh: 第 {number} 条与前一条不衔接：有条目被删除、插入或改写
- en: '{folder}: these results are signed by {names}, and locked. Reopen them in `toxpeak review`, or choose another --out.'
  zh: '{folder}：该结果已由{names}签名并锁定。请在 `toxpeak review` 中撤回签名，或用 --out 另选文件夹。'
- en: '{folder}: this version of toxpeak does not give the tables that were signed. Use the version named in manifest.json, or reopen the results and sign again.'
  zh: '{folder}：当前版本的 toxpeak 得到的表格与已签名的不同。请使用 manifest.json 中记录的版本，或撤回签名后重新签名。'
- en: 'signatures: they are not an analyst''s and then another person''s'
  zh: 签名：并非先由检验人、再由另一人签名
- en: 'signature of {name}: it is false'
  zh: '{name}的签名：无效'
- en: 'signature of {name}: it is for other results'
  zh: '{name}的签名：与当前结果不符'
- en: 'output {name}: changed, and no longer readable'
  zh: 输出 {name}：已改变，且无法读取
- en: input {name}
  zh: 输入 {name}
- en: 'log {name}: {fault}'
  zh: 日志 {name}：{fault}
- en: 'Reopened by {name} at {time}: {reason}'
  zh: '{name}于 {time} 撤回签名：{reason}'
- en: output {name}
  zh: 输出 {name}
- en: '{path}: there is no such folder. Name the folder of keys.'
  zh: '{path}：没有该文件夹。请指定密钥所在的文件夹。'
- en: The batch is no longer in {path}. Say where it is with --batch.
  zh: 批次已不在 {path}。请用 --batch 指明其位置。
- en: '{place}: the signature of {name} is gone, and nobody reopened the results'
  zh: '{place}：{name}的签名已不存在，但无人撤回过签名'
- en: 'log {name}: it was added to after the results were signed'
  zh: 日志 {name}：签名之后又有新增条目
- en: 'signatures: there are none to check against the keys'
  zh: 签名：没有可与密钥核对的签名
- en: Signed by the {role} {name} at {time}, with the key {key}.
  zh: '{role}{name}于 {time} 签名，密钥指纹 {key}。'
- en: No reviewer has signed.
  zh: 复核人尚未签名。
- en: 'The inputs, the tables and the review log are as they were signed. The files that differ are not signed: do not issue them.'
  zh: 输入文件、结果表和复核记录与签名时一致。存在差异的文件不在签名范围内，请勿发出。
- en: Whose keys these are was not checked. Give --keys, or compare them yourself.
  zh: 未核对密钥的归属。请加 --keys，或自行比对指纹。
- en: '{what}: changed'
  zh: '{what}：已改变'
- en: '{what}: missing'
  zh: '{what}：缺失'
- en: An interrupted run had written its results; they are now in place.
  zh: 一次被中断的处理已生成结果，现已就位。
- en: The results do not yet include the log's last {count} entries. Save them in `toxpeak review`, or run the batch again.
  zh: 结果尚未包含日志的最后 {count} 条记录。请在 `toxpeak review` 中保存结果，或重新处理该批次。
- en: 'signature of {name}: {folder} does not hold its key under that name'
  zh: '{name}的签名：{folder} 中该姓名下没有此密钥'
- en: analyst
  zh: 检验人
- en: reviewer
  zh: 复核人
