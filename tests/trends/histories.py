"""A laboratory's simulated history: small batches, processed from peak tables."""

from datetime import datetime, timedelta

from pipeline import load_batch, process
from tests.bench import Bench, at, curve, row, sample

START = datetime(2024, 12, 10, 8)


def qc(found, level=50, file="qc", **more):
    """A QC that reads `found`; with None it has no peak."""
    return row(file, "qc", *(at(found) if found else ()), concentration=level, **more)


def write_batch(folder, day, *rows, dated=True, instrument="", **method):
    """A blank, a curve and `rows`. The blank's internal standard makes each day's table its own."""
    folder.mkdir(parents=True, exist_ok=True)
    rows = [row("blank", "blank", standard=1000 + day), *curve(), *rows]
    if not any(r.type == "sample" for r in rows):
        rows.append(sample(*at(30), sample=f"S{day}"))
    for n, r in enumerate(rows if dated else ()):
        r.sheet["acquired"] = str(START + timedelta(days=day, minutes=10 * n))
    for r in rows if instrument else ():
        r.sheet["instrument"] = instrument
    return load_batch(folder, peaks=Bench(folder).write_with_peaks(rows, **method))


def run(out, day, *rows, **more):
    """Process a batch into `out`, which is somewhere under a folder `results`."""
    base = next(parent for parent in out.parents if parent.name == "results").parent
    process(write_batch(base / "batches" / str(day), day, *rows, **more), out)
    return out


def state(root, *entries):
    text = "baselines:\n" + "".join(f"  - {{{entry}}}\n" for entry in entries)
    (root / "baselines.yaml").write_text(text, encoding="utf-8")
