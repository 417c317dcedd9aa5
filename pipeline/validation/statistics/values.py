"""What every statistic asks of its data."""

from collections.abc import Iterable

import numpy as np

from pipeline.errors import InputError
from pipeline.messages import as_message
from pipeline.text import Text
from pipeline.traces import Array

Values = Iterable[float]
_TOO_FEW = Text(
    "It needs at least {needed} values, and has {count}.",
    "至少需要 {needed} 个数值，现有 {count} 个。",
)
_NOT_NUMBERS = Text("A value is missing or not a number.", "有数值缺失或不是数字。")
NO_SCATTER = Text(
    "The values are all the same, so their scatter is unknown.",
    "各数值完全相同，无法估计其离散程度。",
)
NOT_POSITIVE = Text("A mean or level is not above zero.", "均值或浓度不大于零。")
UNPAIRED = Text("Its columns differ in length.", "各列数据个数不一致。")


class StatisticError(InputError):
    """The data cannot carry the statistic."""

    def __init__(self, why: Text) -> None:
        super().__init__(as_message(why))
        self.why = why


def numbers(values: Values, needed: int = 1) -> Array:
    try:
        array = np.array(list(values), dtype=float)
    except (TypeError, ValueError):
        raise StatisticError(_NOT_NUMBERS) from None
    if not np.isfinite(array).all():
        raise StatisticError(_NOT_NUMBERS)
    if len(array) < needed:
        raise StatisticError(_TOO_FEW.format(needed=needed, count=len(array)))
    return array


def paired(x: Values, y: Values, needed: int) -> tuple[Array, Array]:
    first, second = numbers(x, needed), numbers(y, needed)
    if len(first) != len(second):
        raise StatisticError(UNPAIRED)
    return first, second


def positive(value: float) -> float:
    if not 0 < value < float("inf"):
        raise StatisticError(NOT_POSITIVE)
    return float(value)


def standard_deviation(values: Values) -> float:
    array = numbers(values, 2)
    if np.ptp(array) == 0:
        raise StatisticError(NO_SCATTER)
    return float(array.std(ddof=1))
