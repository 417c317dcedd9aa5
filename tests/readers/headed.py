"""Simulated runs whose headers name their samples."""

import struct
from datetime import datetime, timedelta
from xml.sax.saxutils import quoteattr

from pipeline.simulate.mzml import write_mzml
from tests.readers.samples import TIME, transition

_PARAMS = {
    "id": "sample id",
    "type": "sample type",
    "level": "level",
    "dilution": "dilution",
    "vial": "vial",
}


def named_mzml(path, place, name="", channels=None, started=None, **facts):
    """The injection at `place` in its sequence."""
    if started is None:
        started = (datetime(2024, 5, 13, 8) + timedelta(minutes=7 * place)).isoformat()
    write_mzml(path, channels or [transition(gain=1 + place)], started=started)
    params = "".join(
        f'<userParam name="{_PARAMS[key]}" value={quoteattr(str(value))}/>'
        for key, value in facts.items()
    )
    sample = f'<sampleList count="1"><sample id="s" name={quoteattr(name)}>{params}</sample></sampleList>'
    text = path.read_text(encoding="utf-8").replace("<softwareList", f"{sample}<softwareList")
    path.write_text(text, encoding="utf-8")


def chemstation_ms(path, ions, name="", vial=0):
    """A `.ms` file with these intensities, by m/z, at each of `TIME`."""
    head = bytearray(0x300)
    texts = {4: "GC / MS Data File", 0x18: name, 0xB2: "13 May 24  02:30 pm", 0xD0: "GCMS"}
    for place, text in texts.items():
        data = text.encode("gbk")
        head[place : place + 1 + len(data)] = bytes([len(data)]) + data
    head[:4] = b"\x012\0\0"
    struct.pack_into(">H", head, 0xFE, vial)
    struct.pack_into(">H", head, 0x10A, len(head) // 2 + 1)
    struct.pack_into("<H", head, 0x142, len(TIME))
    for point, time in enumerate(TIME):
        head += struct.pack(">2xI6xH4x", round(60_000 * time), len(ions))
        head += b"".join(struct.pack(">HH", round(20 * m), int(y[point])) for m, y in ions.items())
        head += bytes(10)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(head)
