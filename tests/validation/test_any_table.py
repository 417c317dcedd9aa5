"""Whatever is done to a study's tables, it is judged or refused, and its report can be written."""

import random

import pytest

from pipeline import InputError
from tests.validation.studies import Sound
from tests.validation.test_design import claim, probit, profile

CELLS = ["", 0, "ND", -1, 1, 1e12, 1e-12, "x", "2024-02-30", "5 %", "-"]


def mangle(study, rng):
    for _ in range(rng.choice((1, 2, 5))):
        name = rng.choice(list(study.tables))
        rows, kind = study.tables[name], rng.randrange(4)
        column, cell = rng.choice(list(rows[0])), rng.choice(CELLS)
        like = rng.choice(rows).get(column)
        if kind == 0:
            study.tables[name] = rng.sample(rows, rng.randint(1, min(len(rows), 8)))
        elif kind == 1:
            study.tables[name] = [row for row in rows if row.get(column) != like] or rows
        else:
            key = rng.choice([column, list(rows[0])[-1], "exclude"])
            for row in rows:
                row |= {key: cell} if kind == 2 or row.get(column) == like else {}


def survives(folder, seed):
    rng = random.Random(seed)
    arrange = [None] * 6 + [
        lambda s: s,
        profile,
        probit,
        claim,
        lambda s: claim(s, "lod_claim", 1.2),
    ]
    capability = arrange[seed % len(arrange)]
    purpose = rng.choice(["screening", "qualitative", "quantitative", "quantitative"])
    study = capability(Sound(folder, "ws-t-514")) if capability else Sound(folder, purpose=purpose)
    mangle(study, rng)
    try:
        found = study.run(rng.choice(["en", "zh"]))
    except InputError:
        return
    assert not any(row["value"] in ("nan", "inf", "-inf") for row in found.rows)
    assert (found.summary.outcome == "passed") == (not found.summary.open_points)


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("seed", range(22))
def test_mangled_tables(tmp_path, seed):
    survives(tmp_path, seed)
