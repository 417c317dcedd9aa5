- en: Sample name
  zh: 样品名称
- en: Sample id
  zh: 样品编号
- en: Sample type
  zh: 样品类型
- en: Level
  zh: 浓度水平
- en: Dilution
  zh: 稀释倍数
- en: Vial
  zh: 瓶位
- en: Instrument
  zh: 仪器
- en: positive
  zh: 正离子
- en: negative
  zh: 负离子
- en: Files of this variant were checked against msconvert, point for point.
  zh: 此类文件的读取结果已与 msconvert 逐点核对。
- en: Files of this variant were checked against the vendor's library.
  zh: 此类文件的读取结果已与厂商的读取库核对。
- en: 'This variant is checked only against the file''s own totals. Compare a run with your own conversion: --against FILE.mzML.'
  zh: 此类文件仅与文件自带的总强度核对。请用本实验室转换的文件比对一针：--against FILE.mzML。
- en: Run
  zh: 数据文件
- en: Acquired
  zh: 采集时间
- en: Precursor
  zh: 母离子
- en: Product
  zh: 子离子
- en: Polarity
  zh: 极性
- en: Collision energy
  zh: 碰撞能量
- en: Points
  zh: 数据点数
- en: Start (min)
  zh: 起点 (min)
- en: End (min)
  zh: 终点 (min)
- en: Highest intensity
  zh: 最大强度
- en: Label
  zh: 标签
- en: Compound
  zh: 化合物
- en: Ion
  zh: 离子
- en: RT (min)
  zh: 保留时间 (min)
- en: Area
  zh: 峰面积
- en: S/N
  zh: 信噪比
- en: '{file} holds {count} samples. Inspect one by its name here to see its traces.'
  zh: '{file} 含有 {count} 个样品。要查看某个样品的色谱图，请用下表中的名称运行 inspect。'
- en: toxpeak peak table
  zh: toxpeak 峰表
- en: 'Variant: {variant}.'
  zh: 文件类别：{variant}。
- en: 'Cross-check: pymzml agrees on {agreeing} of {count} chromatograms and spectra.'
  zh: 交叉核对：{count} 张色谱图和质谱图中，有 {agreeing} 张与 pymzml 一致。
- en: 'Against {mzml}: {traces} of {count} traces agree, point for point ({points} points).'
  zh: 与 {mzml} 比对：{count} 张色谱图中，有 {traces} 张逐点一致（共 {points} 个点）。
- en: '{file}: pyopenms and pymzml decode it differently. Convert the raw file again.'
  zh: '{file}：pyopenms 与 pymzml 的解码结果不同。请重新转换原始文件。'
- en: '{file} and {mzml} differ. If both are of the same injection, do not rely on the native read for this instrument: name the mzML files in the sheet.'
  zh: '{file} 与 {mzml} 不一致。如果两者来自同一针，请勿对这台仪器使用直接读取，而应在序列表中填写 mzML 文件。'
- en: '{file}: --cross-check is for mzML, and this is {format}. Leave it out.'
  zh: '{file}：--cross-check 只适用于 mzML，而此文件为 {format}。请去掉该选项。'
- en: acquired {time}
  zh: 采集于 {time}
- en: '{scans} single-stage scans, {ms2_scans} MS2 scans'
  zh: 一级扫描 {scans} 次，二级扫描 {ms2_scans} 次
- en: '{count} traces'
  zh: '{count} 张色谱图'
- en: '{count} peaks'
  zh: '{count} 个峰'
- en: '{count} zeros at the ends of traces are on one side only.'
  zh: 色谱图两端有 {count} 个零值点只见于一方。
- en: … and {count} more; --json prints all.
  zh: ……另有 {count} 项；用 --json 可全部列出。
- en: The run also holds spectra, which only msconvert reads.
  zh: 此数据文件还含有质谱图，只能经 msconvert 读取。
- en: 'not checked, as pymzml cannot decode it: {label}'
  zh: pymzml 无法解码，未核对：{label}
- en: 'differs: {what}'
  zh: 不一致：{what}
- en: A run, a sample as in batch.wiff#name, or a vendor's peak table.
  zh: 数据文件、其中的样品（如 batch.wiff#name），或厂商软件导出的峰表。
- en: Print one JSON object.
  zh: 输出一个 JSON 对象。
- en: Decode an mzML file again with pymzml.
  zh: 用 pymzml 再次解码 mzML 文件并核对。
- en: Compare a native run with its conversion, point by point.
  zh: 将仪器原始文件与其转换所得的文件逐点比对。
- en: '{part} is cut short or damaged'
  zh: '{part}不完整或已损坏'
- en: '{part} is missing'
  zh: 缺少 {part}
- en: '{part} of more than 512 MB'
  zh: '{part}超过 512 MB'
- en: its list of contents
  zh: 文件目录
- en: its header
  zh: 文件头
- en: its run header
  zh: 采集信息
- en: file version {version}
  zh: 文件版本 {version}
- en: a run of {count} mass spectrometers
  zh: 含有 {count} 台质谱仪的数据
- en: Write "{file}#name" or "{file}#number".
  zh: 请写成“{file}#样品名”或“{file}#序号”。
- en: a list of samples of another layout
  zh: 样品列表的结构未知
- en: '{file}: several of its samples are named "{name}". Say which one is meant by its number: {choices}.'
  zh: '{file}：其中有多个样品名为“{name}”。请用序号指明：{choices}。'
- en: '{file}: it has no sample "{name}".'
  zh: '{file}：其中没有样品“{name}”。'
- en: '{file}: it holds {count} samples.'
  zh: '{file}：其中有 {count} 个样品。'
- en: a .wiff with no list of samples
  zh: 没有样品列表的 .wiff
- en: '{file}: its samples are named by numbers, and none is named "{name}". Correct the name, or write "{file}#{address}" for the one in place {number}.'
  zh: '{file}：其中的样品以数字命名，但没有名为“{name}”的样品。请更正名称；若指第 {number} 个样品，请写作“{file}#{address}”。'
- en: '{file}: it holds no samples. Copy it again from the instrument.'
  zh: '{file}：其中没有样品。请从仪器重新复制。'
- en: '{file}: --against needs a conversion. Name the run''s mzML file.'
  zh: '{file}：--against 需要转换所得的文件。请给出这一针的 mzML 文件。'
- en: '{file}: --against is for the vendors'' own triple-quadrupole files. Leave it out.'
  zh: '{file}：--against 只适用于三重四极杆仪器的原始文件。请去掉该选项。'
- en: '{file}: this is neither a run nor a peak table that toxpeak knows. Export a run as mzML, mzXML, netCDF or text; for a table, map its columns under peak_table in the method.'
  zh: '{file}：这既不是 toxpeak 能识别的数据文件，也不是峰表。请将数据导出为 mzML、mzXML、netCDF 或文本；如果是峰表，请在方法的 peak_table 中指明各列。'
- en: So there is no native read to compare.
  zh: 因此没有可供比对的直接读取结果。
- en: '{ours:.8g} at {time:.5f} min here, {theirs:.8g} at {other:.5f} min in the mzML'
  zh: 原始文件在 {time:.5f} min 处为 {ours:.8g}，mzML 在 {other:.5f} min 处为 {theirs:.8g}
- en: only the mzML has it
  zh: 只见于 mzML
- en: the polarities differ
  zh: 极性不同
- en: '{ours:g} eV here, {theirs:g} eV in the mzML'
  zh: 原始文件为 {ours:g} eV，mzML 为 {theirs:g} eV
- en: '{ours} points here, {theirs} in the mzML'
  zh: 原始文件有 {ours} 个点，mzML 有 {theirs} 个点
- en: the mzML lacks it
  zh: mzML 中没有
- en: '{trace}: {cause}'
  zh: '{trace}：{cause}'
- en: 'Set acquisition.channel in the method to one of its channels: {labels}.'
  zh: 请将方法的 acquisition.channel 设为下列通道之一：{labels}。
- en: '{run}: {label} of "{compound}" is ambiguous; it matches {listed}. {cure}'
  zh: '{run}：“{compound}”的 {label} 无法唯一确定，与 {listed} 都相符。{cure}'
- en: none
  zh: 无
- en: no channel "{name}"
  zh: 没有通道“{name}”
- en: no detector signal
  zh: 没有检测器信号
- en: '{run}: it has {lack}. {cure}'
  zh: '{run}：其中{lack}。{cure}'
- en: Name the collision energy, as in "{label}@{energy:g}".
  zh: 请注明碰撞能量，如“{label}@{energy:g}”。
- en: '{run}: it has several detector signals. {cure}'
  zh: '{run}：其中有多个检测器信号。{cure}'
- en: '{run}: two ions of "{compound}" match one and the same trace, which cannot confirm itself. Correct the ions, or set a smaller acquisition.mz_tolerance.'
  zh: '{run}：“{compound}”的两个离子对应同一张色谱图，不能相互确证。请更正离子，或减小 acquisition.mz_tolerance。'
- en: Give the compound a `polarity`.
  zh: 请为该化合物填写 `polarity`。
- en: Give the compound a `channel` with a part of the label that tells them apart.
  zh: 请为该化合物填写 `channel`，内容为标签中能区分它们的部分。
- en: '{label} has {times} times but {values} intensities'
  zh: '{label} 有 {times} 个时间值，却有 {values} 个强度值'
- en: '{label} holds values that are not numbers, or are far too large'
  zh: '{label} 含有非数值或过大的值'
- en: a spectrum holds values that are not numbers
  zh: 某张质谱图含有非数值
- en: "It needs ProteoWizard's msconvert, and {lack}. Set TOXPEAK_MSCONVERT to its path, or convert the run to mzML and name that file in the sheet:\n  {command}"
  zh: "读取它需要 ProteoWizard 的 msconvert，但{lack}。请将 TOXPEAK_MSCONVERT 设为其路径，或将数据文件转换为 mzML 后填入序列表：\n  {command}"
- en: TOXPEAK_MSCONVERT names "{name}", which is not a program
  zh: TOXPEAK_MSCONVERT 所指的“{name}”不是程序
- en: it is not installed
  zh: 该程序尚未安装
- en: '{file}: it is not certain that msconvert gave the sample "{name}". Export that sample as mzML, and name that file in the sheet.'
  zh: '{file}：无法确定 msconvert 给出的是样品“{name}”。请将该样品导出为 mzML 后填入序列表。'
- en: 'TOXPEAK_MSCONVERT_TIMEOUT: "{given}" is not a number. Give it in seconds.'
  zh: TOXPEAK_MSCONVERT_TIMEOUT：“{given}”不是数字。请以秒为单位填写。
- en: '{file}: msconvert could not open one of its samples ({words}), and may then give one sample in the place of another. Copy the run again with its .scan file, or export the samples as mzML.'
  zh: '{file}：msconvert 无法打开其中一个样品（{words}），因而可能把一个样品当作另一个。请连同 .scan 文件重新复制，或将各样品导出为 mzML。'
- en: '{file}: msconvert failed ({words}). Check that the run is whole and that this msconvert has the vendor''s libraries, or export the run as mzML.'
  zh: '{file}：msconvert 转换失败（{words}）。请检查数据文件是否完整、msconvert 是否带有厂商的读取库，或将数据导出为 mzML。'
- en: '{file}: msconvert did not finish in {limit:g} s. Raise TOXPEAK_MSCONVERT_TIMEOUT, or convert the run to mzML yourself.'
  zh: '{file}：msconvert 未能在 {limit:g} 秒内完成。请增大 TOXPEAK_MSCONVERT_TIMEOUT，或自行转换为 mzML。'
- en: the spectrum at {time_min:.4f} min
  zh: '{time_min:.4f} min 处的质谱图'
- en: MRM transitions
  zh: MRM 离子对
- en: single-stage spectra or SIM traces
  zh: 一级质谱图或 SIM 色谱图
- en: accurate-mass spectra
  zh: 精确质量质谱图
- en: '{file}: it holds no {needs}{only}. Convert it again with all its data, or check `detection` in the method.'
  zh: '{file}：其中没有{needs}{only}。请重新转换全部数据，或检查方法中的 `detection`。'
- en: '{file}: it holds no signal for any of the method''s ions near their times. Compare the method with `toxpeak inspect` of this run.'
  zh: '{file}：方法中的各离子在其保留时间附近都没有信号。请用 `toxpeak inspect` 查看此数据文件，并与方法对照。'
- en: ', only a total ion current'
  zh: ，只有总离子流图
- en: '{file}: it switches polarity, so "{compound}" is ambiguous. Give it a `polarity`.'
  zh: '{file}：采集时切换了极性，“{compound}”无法唯一确定。请为其填写 `polarity`。'
- en: Copy it there, or correct the sheet.
  zh: 请将其复制到该文件夹，或更正序列表。
- en: '{file}: there is no such run in the folder {folder}. {cure}'
  zh: '{file}：文件夹 {folder} 中没有此数据文件。{cure}'
- en: MRM, positive ions
  zh: MRM、正离子
- en: MRM, negative ions
  zh: MRM、负离子
- en: '{file}: its data are in {scan}, which is missing. Copy that file beside it. If the .wiff was renamed, rename the other to match.'
  zh: '{file}：其数据保存在 {scan} 中，但缺少该文件。请将其复制到同一文件夹。若 .wiff 文件已改名，请将该文件一并改名。'
- en: cycles of another layout
  zh: 扫描循环的结构未知
- en: the sample has no scans, as when it was aborted or is yet to be injected
  zh: 该样品没有扫描数据，可能已中止或尚未进样
- en: scheduled
  zh: 按保留时间分窗口采集
- en: scheduled MRM with a window of its own for a transition
  zh: 为离子对单独设定了采集窗口的 MRM
- en: collision energies that contradict the polarity
  zh: 碰撞能量与极性矛盾
- en: a method of another layout
  zh: 采集方法的结构未知
- en: a method of several periods
  zh: 采集方法含有多个时间段
- en: a method of several experiments, as for polarity switching or triggered scans
  zh: 采集方法含有多个实验（如极性切换或触发扫描）
- en: scan records of another layout
  zh: 扫描记录的结构未知
- en: a run with no triple-quadrupole data
  zh: 不含三重四极杆数据
- en: polarity switching
  zh: 极性切换
- en: gas chromatography
  zh: 气相色谱
- en: software after B.09
  zh: B.09 之后的软件
- en: '{count} spectra for each scan'
  zh: 每次扫描有 {count} 张质谱图
- en: a folder with no {part}
  zh: 文件夹中没有 {part}
- en: values of types {mz} and {intensity}
  zh: 数值类型为 {mz} 和 {intensity}
- en: '{kind}, {width}-byte values'
  zh: '{kind}、{width} 字节数值'
- en: a function of {count} channels
  zh: 一个采集功能含有 {count} 个通道
- en: values of {width} bytes
  zh: '{width} 字节数值'
- en: the scan at {time:.3f} min does not agree with the total that the file states for it
  zh: '{time:.3f} min 处的扫描与文件记录的总强度不符'
- en: a run with no MRM or SIM scans
  zh: 不含 MRM 或 SIM 扫描
- en: ions that change from scan to scan, as in triggered MRM
  zh: 各次扫描的离子不同（如触发式 MRM）
- en: polarity code {code}
  zh: 极性代码 {code}
- en: more than {most} points
  zh: 数据点超过 {most} 个
- en: more than {most} traces
  zh: 色谱图超过 {most} 张
- en: its scans' times are out of order
  zh: 扫描时间的顺序错乱
- en: intensities that do not add up to the stated totals
  zh: 各强度之和与文件记录的总强度不符
- en: it states masses that cannot be
  zh: 其中记录的质量数不合理
- en: SRM, {model}, file version {version}
  zh: SRM、{model}、文件版本 {version}
- en: its data
  zh: 数据部分
- en: its index of scans
  zh: 扫描索引
- en: its list of scan events
  zh: 扫描事件列表
- en: product windows that overlap
  zh: 子离子窗口相互重叠
- en: scans of another layout
  zh: 扫描的结构未知
- en: one transition at several collision energies at once
  zh: 同一离子对同时以多个碰撞能量采集
- en: scans of a {model}
  zh: '{model} 的扫描'
- en: scans of packet type {kind}, where SRM has 24
  zh: 扫描的数据包类型为 {kind}，而 SRM 为 24
- en: a run with entries in its error log
  zh: 错误日志中有记录
- en: scans other than SRM
  zh: 含有 SRM 以外的扫描
- en: '{file}: toxpeak does not itself read this variant of {format}: {variant}.'
  zh: '{file}：toxpeak 不能直接读取这类 {format} 文件：{variant}。'
- en: 'this is not a run that toxpeak can read. Export it as one of: {formats}.'
  zh: 这不是 toxpeak 能读取的数据文件。请导出为下列格式之一：{formats}。
- en: Shimadzu LabSolutions text
  zh: Shimadzu LabSolutions 文本
- en: Chromeleon text
  zh: Chromeleon 文本
- en: time-intensity table
  zh: 时间-强度表
- en: this is only a part of a run. Name the .wiff file beside it.
  zh: 这只是数据文件的一部分。请指定同一文件夹中的 .wiff 文件。
- en: this is an archive. Unpack it, and name the run that is in it.
  zh: 这是压缩包。请先解压，再指定其中的数据文件。
- en: the run is the folder "{inner}" inside it. Move that up.
  zh: 数据文件是其中的“{inner}”文件夹。请将其移到上一级。
- en: Copy the whole run again, or export it as mzML or as ANDI/AIA netCDF (.cdf) from the instrument's software.
  zh: 请重新完整复制，或用仪器软件导出为 mzML 或 ANDI/AIA netCDF（.cdf）。
- en: the folder is empty. {cure}
  zh: 文件夹是空的。{cure}
- en: the file is empty. Copy or export it again from the instrument.
  zh: 文件是空的。请从仪器重新复制或导出。
- en: '{file}: there is no such file in {folder}. Check the name.'
  zh: '{file}：{folder} 中没有此文件。请检查文件名。'
- en: Convert it to mzML with ProteoWizard's msconvert.
  zh: 请用 ProteoWizard 的 msconvert 将其转换为 mzML。
- en: it is damaged ({kind})
  zh: 文件已损坏（{kind}）
- en: the folder holds no data that toxpeak can read. {cure}
  zh: 文件夹中没有 toxpeak 能读取的数据。{cure}
- en: '{file}: cannot be read as {format}: {cause}. Copy or export it again from the instrument.'
  zh: '{file}：无法按 {format} 格式读取：{cause}。请从仪器重新复制或导出。'
- en: native, through msconvert
  zh: 仪器原始文件，经 msconvert 转换
- en: TIC of the scans
  zh: 各次扫描的总离子流图
- en: TIC of the MS2 scans
  zh: 二级扫描的总离子流图
- en: only a total ion current (TIC), with no MRM transitions, spectra or detector signal
  zh: 只有总离子流图（TIC），没有 MRM 离子对、质谱图或检测器信号
- en: no MRM transitions, spectra or detector signal
  zh: 没有 MRM 离子对、质谱图或检测器信号
- en: '{file}: it holds {lack}. Convert or export the run again with all its data.'
  zh: '{file}：其中{lack}。请重新转换或导出全部数据。'
- en: '{file}: it is damaged, or in a vendor''s format that toxpeak does not read itself.'
  zh: '{file}：文件已损坏，或属于 toxpeak 不能直接读取的厂商格式。'
- en: spectra and detector signals
  zh: 质谱图和检测器信号
- en: '{file}: it changed while it was read. Run again once it is complete.'
  zh: '{file}：文件在读取过程中发生了变化。请待其完整后重新运行。'
- en: Check the disk or share, and the file's permissions.
  zh: 请检查磁盘或共享文件夹，以及文件的访问权限。
- en: '{file}: {error}. {cure}'
  zh: '{file}：{error}。{cure}'
