"""Find a case in `results.parquet`."""

import unicodedata
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pyarrow as pa

from pipeline.errors import InputError
from pipeline.messages import joined, message, placed
from pipeline.text import Text, figure
from pipeline.trends.frames import as_frame
from pipeline.trends.names import Names
from pipeline.trends.parquet import open_parquet
from pipeline.trends.tables import RESULTS_FILE

if TYPE_CHECKING:
    from pandas import DataFrame

_NAMES = ["case_number", "sample"]
_VERDICTS = {
    "detected": Text("detected", "检出"),
    "not_detected": Text("not detected", "未检出"),
    "inconclusive": Text("inconclusive", "无法判定"),
}
_STATUSES = {
    "provisional": Text("provisional", "暂定值"),
    "below_range": Text("below the range", "低于定量范围"),
    "above_range": Text("above the range", "高于定量范围"),
    "repeat": Text("to be determined again", "需重新测定"),
}
_STATES = {
    "draft": Text("draft", "草稿"),
    "awaiting_reviewer": Text("awaiting the reviewer", "待复核人签名"),
    "signed": Text("signed", "已签发"),
}


def find_case(trends: str | Path, text: str) -> "DataFrame":
    """The results, oldest first, whose case number or sample holds `text`.

    `trends` is a folder that `toxpeak trends` has written. Letter case, spaces and the width of
    characters are ignored, and all brackets are alike.
    """
    path, wanted = Path(trends) / RESULTS_FILE, _folded(text)
    if not wanted:
        raise InputError(message("There is nothing to look for. Give a case number or a sample."))
    try:
        with open_parquet(path, _NAMES) as names, open_parquet(path) as file:
            found = [file.schema_arrow.empty_table()]
            for number in range(file.num_row_groups):
                columns = names.read_row_group(number, _NAMES).combine_chunks().columns
                hits = np.logical_or(*(_holds(column.chunk(0), wanted) for column in columns))
                found += [file.read_row_group(number).filter(hits)] if hits.any() else []
    except (FileNotFoundError, pa.ArrowInvalid):
        raise InputError(
            message("{path}: it is missing or damaged. Make it with `toxpeak trends`.", path=path)
        ) from None
    order = [("acquired", "ascending"), ("batch", "ascending")]
    return as_frame(pa.concat_tables(found).sort_by(order))


def case_lines(found: "DataFrame", name_of: Names) -> Iterator[str]:
    """For each sample: where and when, each result but the plain negatives, and their number."""
    for (batch, case, sample), own in found.groupby(["batch", *_NAMES], sort=False):
        first = own.iloc[0]
        day = f"{first.acquired:%Y-%m-%d}" if own.acquired.notna().any() else ""
        names = [day, *dict.fromkeys((case, sample)), batch, _STATES[first.review_state]]
        yield joined(filter(None, names), "  ")
        for row in own[own.verdict != "not_detected"].itertuples():
            amount = "" if np.isnan(row.amount) else f"{figure(row.amount)} {row.unit}"
            words = [_VERDICTS[row.verdict], amount, _STATUSES.get(row.status)]
            if row.judgement in _VERDICTS:
                words.append(
                    message("judged by the analyst: {verdict}", verdict=_VERDICTS[row.judgement])
                )
            yield "    " + joined([name_of(batch, row.analyte), placed(*filter(None, words))], ": ")
        if negatives := int((own.verdict == "not_detected").sum()):
            yield "    " + message("Analytes not detected: {count}", count=negatives)


def _holds(column: pa.DictionaryArray, wanted: str) -> np.ndarray:
    names = column.dictionary.to_numpy(zero_copy_only=False).tolist()
    if wanted not in _folded("".join(names)):  # most row groups end here
        return np.zeros(len(column), bool)
    fits = np.array([wanted in _folded(name) for name in names])
    return fits[column.indices.to_numpy()]


_BRACKETS = str.maketrans("[〔【]〕】", "((()))")


def _folded(text: str) -> str:
    """
    >>> _folded("毒检〔2024〕 １７号") == _folded("毒检[2024]17号")
    True
    """
    return "".join(unicodedata.normalize("NFKC", text).casefold().split()).translate(_BRACKETS)
