- en: A table names no analyte, and the study has several. Give it an `analyte` column.
  zh: 验证方案含多个目标物，但有数据表未注明目标物。请为其添加 `analyte` 列。
- en: '{place}: experiment "{written}" is unknown. {cure}'
  zh: '{place}：无法识别验证项目“{written}”。{cure}'
- en: '{place}: {name} "{written}" is unknown. {cure}'
  zh: '{place}：无法识别 {name} 列的“{written}”。{cure}'
- en: ', or one of: {columns}'
  zh: ，或以下任一列：{columns}
- en: '{file}: there is no column "{column}". Add it{others}.'
  zh: '{file}：缺少“{column}”列。请添加该列{others}。'
- en: an SD or CV needs its mean. Add a `mean` column, and fill it in.
  zh: 标准差或变异系数须有对应的均值。请添加 `mean` 列并填写。
- en: counts must be whole, with no more positives than the total. Correct them.
  zh: 计数应为整数，且阳性数不能大于总数。请更正。
- en: the analyte is empty. Fill it in.
  zh: 目标物为空。请填写。
- en: '{heading} is empty or unusable. Fill it in.'
  zh: '{heading} 列为空或无法使用。请填写。'
- en: '{name} "{written}" is unknown. {cure}'
  zh: 无法识别 {name} 列的“{written}”。{cure}
- en: ratio
  zh: 峰面积比
- en: area
  zh: 峰面积
- en: response
  zh: 响应值
- en: The study mixes the units {units}. Use one for all batches.
  zh: 验证方案中混用了单位 {units}。请所有批次使用同一单位。
- en: The study's batches hold the matrices {matrices}. Name one of them under `matrix`, and validate each in a study of its own.
  zh: 验证方案的各批次含有多种基质：{matrices}。请在 `matrix` 中指定一种，每种基质单独验证。
- en: '{place}: its response is the {measure}, and that of {other_place} the {other}. Process all batches with one method.'
  zh: '{place}：其响应为{measure}，而 {other_place} 的响应为{other}。请用同一方法处理所有批次。'
- en: '{file}: this is no PNG or JPEG picture. Save it as one.'
  zh: '{file}：不是 PNG 或 JPEG 图片。请另存为这两种格式之一。'
- en: '{file}, standard: "{standard}" is unknown. Write sf-t-0063 or ws-t-514.'
  zh: '{file}，standard：无法识别“{standard}”。请写 sf-t-0063 或 ws-t-514。'
- en: '{file}, experiments: there are none. Add one.'
  zh: '{file}，experiments：没有验证项目。请至少添加一项。'
- en: '{file}, experiments, {name}: give it either a `table` or `batches`.'
  zh: '{file}，experiments，{name}：`table` 和 `batches` 须填写且只填写一项。'
- en: '"{heading}" is given in {unit}. {cure}'
  zh: “{heading}”的单位是 {unit}。{cure}
- en: Give it in one unit that converts to {level}.
  zh: 请统一使用一种可换算为 {level} 的单位。
- en: '{name} is {cell}. It cannot be negative.'
  zh: '{name} 列为 {cell}。不能为负数。'
- en: Give it in percent.
  zh: 请以百分数填写。
- en: Give plain numbers, on one scale in all the study's tables.
  zh: 请只填数字，且验证方案的各数据表使用同一量纲。
- en: the study’s
  zh: 验证方案所用单位
- en: new study
  zh: 新建验证方案
- en: or an `analyte` column
  zh: 也可在数据表中设 `analyte` 列
- en: 'For the report''s first page:'
  zh: 以下内容用于报告首页：
- en: needed only where the days are numbers
  zh: 仅当实验日以序号表示时需要填写
- en: the matrix effect is required for LC-MS only
  zh: 仅 LC-MS 方法要求考察基质效应
- en: or calibration
  zh: 也可写 calibration
- en: Write ND where nothing was found; an empty cell leaves the study incomplete.
  zh: 未检出请填 ND；单元格留空则验证视为未完成。
- en: 'Or let toxpeak fill the tables: acquire the injections of plan.csv, one batch for each day with its'
  zh: 也可由 toxpeak 填写数据表：按 plan.csv 进样，每天一个批次，并以当天的各行
- en: 'rows as sequence.csv. Then remove each `table` above, and give:'
  zh: 作为该批次的 sequence.csv。然后删除上面各处的 `table`，改为填写：
- en: Where the scatter grows with the level, an unweighted line misses the low levels.
  zh: 若离散程度随浓度增大，不加权的回归在低浓度处偏差较大。
- en: '`auto` takes none, 1/x or 1/x2 from the calibrators'' scatter, and the report says why.'
  zh: '`auto` 根据校准点的离散程度在 none、1/x、1/x2 中选择，报告中会说明理由。'
- en: 'The two standard solutions, which must be weighed or diluted apart:'
  zh: 两份标准溶液，须分别称量或分别稀释：
- en: --low {low:g} and --high {high:g} are no range. Give 0 < low, and high over three times low.
  zh: --low {low:g} 和 --high {high:g} 不构成有效范围。下限应大于 0，上限应大于下限的三倍。
- en: '{folder}: it already has {present}. Choose another folder.'
  zh: '{folder}：其中已有 {present}。请另选文件夹。'
- en: Add the method's calibrators to each batch.
  zh: 请在每个批次中加入方法的校准点。
- en: the level that the blanks follow
  zh: 空白之前所进样品的浓度
- en: where needed
  zh: 必要时
