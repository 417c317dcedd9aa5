"""Operations along the rows of a table of traces."""

from functools import cache, lru_cache

import numpy as np
from numpy.typing import NDArray

from pipeline.traces import Array

Index = NDArray[np.intp]
Mask = NDArray[np.bool_]
_FAST_TAPS = 11  # NumPy correlates with kernels up to this length several times as fast


def at(table: Array, columns: Index) -> Array:
    """From each row, the value in its own column or columns."""
    offsets = _row_starts(*table.shape)
    columns = np.minimum(np.maximum(columns, 0), table.shape[1] - 1)
    columns += offsets if columns.ndim == 1 else offsets[:, None]
    return table.take(columns)


@lru_cache(maxsize=32)
def _row_starts(count: int, length: int) -> Index:
    return np.arange(count) * length


def first(mask: Mask, otherwise: Index | int) -> Index:
    """The first true column of each row."""
    return np.where(mask.any(axis=1), mask.argmax(axis=1), otherwise)


def maxima(table: Array) -> Mask:
    """A row's ends count, since a peak may be cut by the window."""
    mask = np.ones(table.shape, dtype=bool)
    mask[:, 1:] &= table[:, 1:] > table[:, :-1]
    mask[:, :-1] &= table[:, :-1] >= table[:, 1:]
    return mask


def quantile(table: Array, mask: Mask, share: float) -> Array:
    """Of each row's values under `mask`; zero where there are none.

    Neighbouring columns are much alike, so every other one is enough.
    """
    table, mask = table[:, ::2], mask[:, ::2]
    count = mask.sum(axis=1)
    ordered = np.where(mask, table, np.inf)
    ordered.sort(axis=1)
    return np.where(count > 0, at(ordered, (share * count).astype(np.intp)), 0.0)


def ranked(table: Array, mask: Mask, rank: int) -> Array:
    """Each row's `rank`th-highest value under `mask`; zero where there are fewer, or it is negative."""
    row, column = np.nonzero(mask)
    values, count = table[row, column], np.bincount(row, minlength=len(table))
    ordered = np.append(values[np.lexsort((values, row))], 0)
    return np.where(count >= rank, ordered[(np.cumsum(count) - rank).clip(0)], 0).clip(0)


def mean(table: Array, mask: Mask) -> Array:
    total: Array = (table * mask).sum(axis=1) / np.maximum(mask.sum(axis=1), 1)
    return total


@cache
def gaussian(sigma: float) -> Array:
    x = np.arange(-int(3 * sigma + 1), int(3 * sigma + 1) + 1)
    kernel: Array = np.exp(-0.5 * (x / max(sigma, 0.01)) ** 2)
    return kernel / float(kernel.sum())


def _padded(table: Array, reach: int) -> Array:
    padded = np.empty((len(table), table.shape[1] + 2 * reach))
    padded[:, :reach], padded[:, -reach:] = table[:, :1], table[:, -1:]
    padded[:, reach:-reach] = table
    return padded


def filtered(table: Array, kernel: Array) -> Array:
    """Each row convolved with a symmetric kernel."""
    reach = len(kernel) // 2
    padded = _padded(table, reach)
    flat, size = padded.ravel(), padded.size - 2 * reach
    total = np.zeros(padded.shape)
    for start in range(0, len(kernel), _FAST_TAPS):
        part = kernel[start : start + _FAST_TAPS]
        total.ravel()[:size] += np.correlate(flat[start : start + size + len(part) - 1], part)
    return np.ascontiguousarray(total[:, : table.shape[1]])


def rolling(table: Array, reach: int, extreme: np.ufunc) -> Array:
    """The minimum or maximum within `reach` columns on either side."""
    padded = _padded(table, reach)
    flat, covered = padded.ravel(), 1
    while covered < 2 * reach + 1:  # the rows' padding keeps them apart
        step = min(covered, 2 * reach + 1 - covered)
        flat, covered = extreme(flat[:-step], flat[step:]), covered + step
    padded.ravel()[: len(flat)] = flat
    return padded[:, : table.shape[1]].copy()
