"""Simulated runs whose headers name their samples."""

from datetime import datetime, timedelta
from xml.sax.saxutils import quoteattr

from pipeline.simulate.mzml import write_mzml
from tests.readers.samples import transition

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
