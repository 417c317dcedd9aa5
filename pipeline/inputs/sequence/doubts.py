"""The questions that a sequence sheet can leave open. The batch runs, and they need attention."""

from collections import defaultdict

from pipeline.text import Text

_MOST_ROWS = 8
_ROW, _ROWS = Text("row {rows}", "第 {rows} 行"), Text("rows {rows}", "第 {rows} 行")
_PLACED = Text("{sheet}, {rows}: {doubt}", "{sheet} {rows}：{doubt}")

DILUTION_UNDER_ONE = Text(
    "a dilution of {value} was taken to multiply the amount by {value}, but it may mean 1:{inverse}. "
    "Write 1:{inverse} for a dilution, or ×{value} for a specimen that was concentrated.",
    "稀释倍数 {value} 已按含量乘以 {value} 处理，但也可能指 1:{inverse}。"
    "若为稀释请写 1:{inverse}，若为浓缩请写 ×{value}。",
)
ONE_TO_ONE = Text(
    "a dilution of 1:1 was taken as undiluted, but it may mean twofold. Write 1 or 2.",
    "稀释比例 1:1 已按未稀释处理，但也可能指稀释 2 倍。请写 1 或 2。",
)
DILUTION_MISSING = Text(
    "this aliquot has no dilution, and the one above it has, as when merged cells are saved as CSV. "
    "It was taken as undiluted. Fill in its dilution, or 1.",
    "该平行样未填稀释倍数，而上一行已填（合并单元格另存为 CSV 时即如此），已按未稀释处理。"
    "请填写其稀释倍数，未稀释填 1。",
)
AMOUNT_MISSING = Text(
    'this run of "{name}" has no mass or volume, and others have, as when merged cells are saved as '
    "CSV. Fill it in.",
    "“{name}”的该次进样未填称样量或体积，而其他进样已填（合并单元格另存为 CSV 时即如此）。请填写。",
)
DILUTION_IN_REMARK = Text(
    '"{column}" says "{cell}", and no dilution was applied. Give it in the dilution column, or 1.',
    "“{column}”写有“{cell}”，但未计入任何稀释。请填入稀释倍数列，未稀释填 1。",
)
EXCLUSION_IN_REMARK = Text(
    '"{column}" says "{cell}", and the row still counts. To leave it out, give the reason in a '
    'column "exclude".',
    "“{column}”写有“{cell}”，但该行仍被采用。如需剔除，请在“剔除”列写明原因。",
)
STRUCK_OUT = Text(
    'text is struck through, and still counts. Delete it, or give a reason in a column "exclude".',
    "带删除线的内容仍被采用。请将其删除，或在“剔除”列写明原因。",
)
REMARK_OUTSIDE = Text(
    '"{cell}" stands outside the table, and was not applied. Give it in a column, or remove it.',
    "“{cell}”位于表格之外，未被采用。请填入相应的列，或将其删除。",
)
LEVEL_FALLS_BACK = Text(
    '"{column}" is empty, so the general level was taken for {analyte}. '
    'Fill it in, or write "-" if this is not a level of {analyte}.',
    "“{column}”为空，{analyte} 已采用通用浓度。请填写浓度；若该点不含 {analyte}，请写“-”。",
)
LEVEL_ON_SAMPLE = Text(
    'a sample has a level under "{column}", which was not used. If this is a control, correct its '
    'type; a standard addition goes in a column "addition".',
    "检材在“{column}”下填有浓度，未被采用。若为对照样品请更正类型；标准加入量请填入“标准加入量”列。",
)
LEVEL_ON_BLANK = Text(
    'a blank has a level under "{column}", and was still taken as a blank. Correct its type or the level.',
    "空白在“{column}”下填有浓度，仍按空白处理。请更正其类型或浓度。",
)
STANDARD_IN_OTHER_UNIT = Text(
    "the standard's level is in {unit} and the method works in {own}, so the level was not used. "
    "Give it in {own}, or leave it empty.",
    "标准溶液的浓度单位为 {unit}，而方法使用 {own}，该浓度未被采用。请换算为 {own}，或留空。",
)
NO_UNIT = Text(
    '"{column}" states no unit, and was read in {unit}. Add the unit to the heading, as "{column} ({unit})".',
    "“{column}”未注明单位，已按 {unit} 读取。请在表头注明单位，如“{column} ({unit})”。",
)
MASS_UNUSED = Text(
    '"{column}" was not used, since the method works per volume. For a content, add a column '
    '"volume_ml"; if the mass is only a record, head it "note: {column}".',
    "方法按体积计量，“{column}”未被采用。如需计算质量分数，请增加“定容体积”列；若仅作记录，请将表头改为“备注：{column}”。",
)
FINAL_VOLUME = Text(
    '"{column}" differs from the references\', and no amount was corrected for it. '
    "Give the ratio as the extract's dilution, and make the volumes equal.",
    "“{column}”与参比样品不同，含量未作相应校正。请将其比值填作提取液稀释倍数，并把该列改为一致。",
)
INJECTION_VOLUME = Text(
    '"{column}" differs from the references\', and an amount by external standard is not corrected '
    "for it. Inject equal volumes.",
    "“{column}”与参比样品不同，外标法含量未作相应校正。请采用相同的进样体积。",
)
NOT_A_TIME = Text(
    '"{column}" is not a date and time that can be read in one way only, and was not used. '
    "Write it as 2024-05-01 14:30.",
    "“{column}”不是含义唯一的日期和时间，未被采用。请写成 2024-05-01 14:30 的形式。",
)
ID_MISSING = Text(
    '"{column}" is empty, though other samples are named there, so this run counts as a sample of '
    "its own. Name its sample.",
    "“{column}”为空，而其他检材已填写，故该进样被视为单独的检材。请填写其编号。",
)
ID_FROM_ABOVE = Text(
    'the id is empty in a later aliquot, as when merged cells are saved as CSV. It was taken as "{name}", '
    "and its empty cells, such as the dilution, as those above. Fill them in.",
    "后续平行样的编号为空（合并单元格另存为 CSV 时即如此），已按“{name}”处理，"
    "其稀释倍数等未填的单元格沿用上一行。请填写完整。",
)
ID_MANGLED = Text(
    'the id "{cell}" was shortened or damaged by a spreadsheet, so it does not say whose result this '
    "is. Format the column as text, and type the id again.",
    "编号“{cell}”已被电子表格缩短或改动，无法据此确定结果属于哪份检材。请将该列设为文本格式后重新输入。",
)
ALIKE_IDS_JOINED = Text(
    "the ids {names} differ only in letter case, spacing or zeros, and were taken as aliquots of one "
    "sample. Spell them alike if they are one, and clearly apart if not.",
    "编号 {names} 仅大小写、间隔或前导零不同，已按同一检材的平行样处理。若为同一检材请统一写法，否则请明确区分。",
)
ALIKE_IDS_PARTED = Text(
    "the ids {names} differ only in letter case, spacing or zeros, and were taken as different "
    "samples. Spell them alike if they are one, and clearly apart if not.",
    "编号 {names} 仅大小写、间隔或前导零不同，已按不同检材处理。若为同一检材请统一写法，否则请明确区分。",
)
ID_IS_A_DATE = Text(
    '"{cell}" looks like an id that a spreadsheet has made a date of. Format the column as text, and '
    "type the id again.",
    "“{cell}”疑为被电子表格转换成日期的编号。请将该列设为文本格式后重新输入。",
)
CASE_NUMBER_MANGLED = Text(
    'the case number "{cell}" was damaged by a spreadsheet, and is left out, so samples of one '
    "name in different cases count as one. Format the column as text, and type it again.",
    "案件编号“{cell}”已被电子表格改动，未予采用，不同案件中的同名检材因而无法区分。请将该列设为文本格式后重新输入。",
)
JOINED_BY_NAME = Text(
    'these runs count as the one sample "{name}", though "{column}" tells them apart. '
    'Name each run\'s sample in a column "sample".',
    "这些进样被视为同一检材“{name}”，但其“{column}”各不相同。请在“样品编号”列写明各进样所属的检材。",
)
JOINED_WITHOUT_ID = Text(
    'these runs count as one sample, because each is called "{name}". Give each specimen its own id.',
    "这些进样均名为“{name}”，故被视为同一检材。请为每份检材填写各自的编号。",
)
ALIQUOTS_PARTED = Text(
    'the aliquots of "{name}" differ in case number or matrix, so they count as different samples. '
    "If they are one sample, correct that.",
    "“{name}”各平行样的案件编号或基质不同，故被视为不同检材。若为同一检材，请予更正。",
)
ALIQUOTS_JOINED = Text(
    'the aliquots of "{name}" differ in case number or matrix, and still count as one sample. '
    "Correct that, or give each sample its own id.",
    "“{name}”各平行样的案件编号或基质不同，仍按同一检材处理。请予更正，或为各检材分别编号。",
)
INSTRUMENTS_PARTED = Text(
    'the runs called "{name}" on the two instruments count as different samples. '
    'If they are one, name it in a column "sample".',
    "两台仪器上名为“{name}”的进样被视为不同检材。若为同一检材，请在“样品编号”列写明。",
)
SEVERAL_CLIENTS = Text(
    'the rows of "{name}" name different clients: {clients}. Correct that, or give each sample its own id.',
    "“{name}”各行的委托单位不同：{clients}。请予更正，或为各检材分别编号。",
)
ALIKE_CASE_NUMBERS = Text(
    "the case numbers {numbers} differ only in letter case, spacing or zeros, and count as different "
    "cases. Spell them alike if they are one.",
    "案件编号 {numbers} 仅大小写、间隔或前导零不同，已按不同案件处理。若为同一案件请统一写法。",
)
OTHER_SHEET = Text(
    "{used} was read, and {other} beside it was not. Remove the one that is out of date, or name the "
    "right one with --sequence.",
    "已读取 {used}，同一文件夹中的 {other} 未被读取。请删除过时的一份，或用 --sequence 指定。",
)


class Doubts:
    """Collects doubts by row. The same doubt about several rows is said once."""

    def __init__(self, sheet: str) -> None:
        self._sheet = sheet
        self._rows: dict[Text, set[int]] = defaultdict(set)

    def add(self, doubt: Text, *rows: int, **values: object) -> None:
        if rows:
            self._rows[doubt.format(**values)].update(rows)

    def worded(self) -> dict[Text, set[int]]:
        """Each doubt with its place, and the rows that it is about."""
        return {
            _PLACED.format(sheet=self._sheet, rows=_listed(sorted(rows)), doubt=doubt): rows
            for doubt, rows in self._rows.items()
        }


def _listed(rows: list[int]) -> Text:
    numbers = ", ".join(map(str, rows[:_MOST_ROWS])) + (" …" if len(rows) > _MOST_ROWS else "")
    return (_ROWS if len(rows) > 1 else _ROW).format(rows=numbers)
