"""Sheets put together at random from what laboratories write: none is half read in silence."""

import random

from pipeline import InputError
from pipeline.inputs.sequence import read_sequence
from pipeline.inputs.sequence.headings import HEADINGS
from pipeline.inputs.sequence.words import listed
from tests.files.saving import delimited, styled_xls
from tests.readers.samples import method

SHEETS = 400
WORDS = [word for role, text in HEADINGS.items() for word in (role, *listed(text))]
ENDINGS = [*[""] * 12, " (mg)", "/g", "(mL)", " ng/mL", ":a", "(a)", " 2", "(?)"]
CELLS = [
    *("", "", "", "/", "无", "none", "0", "1", "2", "2", "5", "10", "0.5", "0,5", "-1", "1:10"),
    *("0:0", "×5", "5 mg", "2 mL", "3 µg/mL", "42%", "ng/mL", "g", "S1", "s1", "血液", "urine"),
    *("yes", "absent", "2024-05-13 14:30", "25:61", "05/08/24", "2E+11", "#REF!", "合计", "1e999"),
    *(0, 3, 0.25, 1e16, (0.1, "?/?"), (0.42, "0%"), (7, '"S-"000'), (2, '0"g"'), (0.05, "h:mm")),
]
TYPES = ["sample", "sample", "检材", "blank", "Std 1", "spike", "Zero", "solvent"]


def any_sheet(rng):
    headings = {rng.choice(WORDS) + rng.choice(ENDINGS) for _ in range(rng.randint(1, 4))}
    header = ["file", "type", *sorted(headings - {"file", "type"})]
    choices = [rng.sample(CELLS, 2) for _ in header[2:]]
    rows = [[f"r{n}", rng.choice(TYPES), *map(rng.choice, choices)] for n in range(3)]
    return [header, *rows]


def outcome(path, rows, save):
    path.write_bytes(save(rows))
    try:
        return read_sequence(path, method().model_copy(update={"unit": "ng/mL"}))
    except InputError:
        return None


def test_a_column_is_refused_listed_or_used(tmp_path):
    """A column of numbers that is neither listed nor questioned must make a difference."""
    rng, compared = random.Random(13), 0
    for _ in range(SHEETS):
        rows = any_sheet(rng)
        whole = outcome(tmp_path / "sheet", rows, rng.choice([styled_xls, delimited]))
        if whole is None or len(rows[0]) < 3:
            continue
        numbered = [rows[0], *([*row[:-1], n + 2] for n, row in enumerate(rows[1:]))]
        with_it = outcome(tmp_path / "sheet", numbered, styled_xls)
        if with_it and rows[0][-1].strip() not in with_it.unused_columns and not with_it.doubts:
            without = outcome(tmp_path / "sheet", [row[:-1] for row in rows], styled_xls)
            assert with_it != without, numbered
            compared += 1
    assert compared > SHEETS / 10
