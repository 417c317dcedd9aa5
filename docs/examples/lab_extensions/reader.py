"""A reader, for runs such as {"transitions": [{"q1": …, "q3": …, "minutes": […], "counts": […]}]}."""

import json
from collections.abc import Iterator
from pathlib import Path

from pipeline import Channel, Reader, make_trace


def recognises(path: Path, head: bytes) -> bool:
    return head.startswith(b'{"transitions"')


def read(path: Path) -> Iterator[Channel]:
    for item in json.loads(path.read_bytes())["transitions"]:
        trace = make_trace(item["minutes"], item["counts"])
        yield Channel(f"{item['q1']}>{item['q3']}", trace, "mrm", item["q1"], item["q3"])


READER = Reader("JSON traces", recognises, read)
