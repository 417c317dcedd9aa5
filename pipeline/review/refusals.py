"""Why a change is refused."""

from pipeline.text import Text

NAME_AND_REASON = Text(
    "A change needs your name and a reason. Fill in both.", "修改须注明姓名和理由，请填写。"
)
STALE = Text(
    "The batch was changed elsewhere since this page was drawn. It is now up to date: look again, then repeat.",
    "本页显示之后，该批次已在别处被修改。页面现已更新，请重新查看后再操作。",
)
NOTHING_TO_UNDO = Text("There is nothing to undo.", "没有可撤销的操作。")
UNKNOWN = Text(
    "The batch has no such injection, sample or analyte. Reload the page.",
    "本批次没有该进样、检材或目标物，请刷新页面。",
)
ALREADY_EXCLUDED = Text("This injection is already excluded.", "该进样已被剔除。")
NOT_ACQUIRED = Text(
    "This compound was not acquired in this injection, so there is no peak to change.",
    "该进样未采集此化合物，没有可修改的色谱峰。",
)
NO_TRACE = Text(
    "There is no trace to set bounds on. Process the raw files to get one.",
    "没有可设定积分范围的色谱数据，请处理原始数据。",
)
REVERSED = Text(
    "The start must lie before the end. Set them again.", "起点必须早于终点，请重新设定。"
)
OUTSIDE = Text(
    "The trace runs from {first} to {last} min. Set the bounds within it.",
    "色谱数据的范围为 {first}–{last} min，请在此范围内设定。",
)
EMPTY = Text(
    "Fewer than three points lie between the bounds. Widen them.",
    "积分范围内不足三个数据点，请加宽。",
)
NO_AREA = Text(
    'Nothing lies above the baseline between these bounds. Move them, or mark "No peak".',
    "该范围内基线以上没有面积，请调整范围或标记无峰。",
)
RUN_CHANGED = Text(
    "The run has changed since it was processed. Run the batch again.",
    "数据文件在处理之后已改变，请重新处理本批次。",
)
