"""The sheet of a batch that has none, from its runs' headers and the method's `naming`."""

from pathlib import Path

from pipeline.files.headers import read_headers
from pipeline.files.stamps import settle
from pipeline.inputs.injection import RUN_EXTENSIONS, stem
from pipeline.inputs.method import Method


def holds_closing_injection(folder: Path, method: Method) -> bool | None:
    """Whether the latest run is one that `naming` marks as `last`. None if it marks none."""
    rules = method.naming or ()
    if not any(rule.last for rule in rules):
        return None
    runs = [
        (header.sample_name or stem(path.name), header.acquired)
        for path in sorted(folder.iterdir())
        if path.name.lower().endswith(RUN_EXTENSIONS)
        for header in read_headers(path)
    ]
    times = settle([acquired for _, acquired in runs])
    dated = [(time, name) for (name, _), time in zip(runs, times, strict=True) if time]
    return bool(dated) and next((r.last for r in rules if r.fits(max(dated)[1])), False)
