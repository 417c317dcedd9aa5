"""`trends.html`: one file that holds its data, script and both languages."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import orjson

from pipeline.messages import as_text
from pipeline.text import Language, Text
from pipeline.trends.catalogue import Selection
from pipeline.trends.charts import Chart
from pipeline.trends.controls import STATUSES
from pipeline.trends.westgard import ALLOWANCE, BASELINE_BATCHES, VIOLATIONS, WARNINGS
from pipeline.trends.words import WORDS

PAGE_FILE = "trends.html"
_ASSETS = Path(__file__).parent / "assets"
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


@contextmanager
def writing_page(
    path: Path, selection: Selection, notes: Sequence[str], lang: Language
) -> Iterator[Callable[[Sequence[Chart], Text], None]]:
    """Gives a function that writes an analyte's charts and name. `notes` are read when the block ends."""
    analytes: list[tuple[str, str, Text]] = []
    with path.open("wb") as file:

        def add(charts: Sequence[Chart], name: Text) -> None:
            file.write(_data(f"charts{len(analytes)}", [_chart(chart) for chart in charts]))
            analytes.append((*charts[0].subject[:2], name))

        head = (
            f'<!DOCTYPE html>\n<html lang="{"zh-CN" if lang == "zh" else "en"}">\n<head>\n'
            '<meta charset="utf-8">\n'
            '<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            f"<title>{WORDS['title'].get(lang)}</title>\n<style>{_asset('trends.css')}</style>\n"
            '</head>\n<body>\n<div id="page"></div>\n'
        )
        file.write(head.encode())
        yield add
        facts = {
            "lang": lang,
            "words": WORDS,
            "batches": [(b.entry.name, b.time, bool(b.entry.acquired)) for b in selection.batches],
            "analytes": analytes,
            "violations": {name: mark.value for mark, name in VIOLATIONS.items()},
            "warnings": {name: mark.value for mark, name in WARNINGS.items()},
            "statuses": STATUSES,
            "baseline": BASELINE_BATCHES,
            "allowance": ALLOWANCE,
            "notes": [as_text(note) for note in notes],
            "replaced": selection.replaced,
        }
        file.write(_data("facts", facts))
        script = _asset("chart.js") + _asset("trends.js")
        file.write(f"<script>\n{script}</script>\n</body>\n</html>\n".encode())


def _chart(chart: Chart) -> dict[str, object]:
    """Places are given as steps from the one before, and statuses as one digit each."""
    return chart.subject._asdict() | {
        "steps": np.diff(chart.batch, prepend=0),
        "values": chart.value.astype(np.float32),
        "statuses": (chart.status + ord("0")).tobytes().decode(),
        "periods": [period._asdict() for period in chart.periods],
        "marks": list(chart.marks.items()),
    }


def _data(name: str, value: object) -> bytes:
    """With no `<` in it, no text of a user's can close the element."""
    text = orjson.dumps(value, option=orjson.OPT_SERIALIZE_NUMPY).replace(b"<", b"\\u003c")
    return b'<script type="application/json" id="%b">%b</script>\n' % (name.encode(), text)


def _asset(name: str) -> str:
    return (_ASSETS / name).read_text(encoding="utf-8")
