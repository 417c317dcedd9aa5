"""The heads of mzML and mzXML files, up to their first signal."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path
from xml.etree.ElementTree import Element

from pipeline.files.headers.record import RunHeader, factor, stamp
from pipeline.files.xml_file import MalformedXmlError, events, root_name

_MOST_ELEMENTS = 50_000
_SERIAL_NUMBER, _SAMPLE_NAME = "MS:1000529", "MS:1000002"


def read(path: Path, head: bytes) -> list[RunHeader]:
    if root_name(head) not in ("mzML", "indexedmzML", "mzXML", "msRun"):
        return []
    elements: dict[str, list[Element]] = {}
    with suppress(MalformedXmlError):  # what came before a fault is still true
        started = (element for whole, element, _ in events(path, 4096) if not whole)
        for element in islice(started, _MOST_ELEMENTS):
            elements.setdefault(element.tag, []).append(element)
            if element.tag in ("run", "scan"):
                break
    return [_mzxml(elements) if "msRun" in elements else _mzml(elements)]


def _mzxml(elements: dict[str, list[Element]]) -> RunHeader:
    parts = (e for tag in ("msManufacturer", "msModel") for e in elements.get(tag, ())[:1])
    return RunHeader(instrument=" ".join(dict.fromkeys(e.get("value", "") for e in parts)).strip())


def _mzml(elements: dict[str, list[Element]]) -> RunHeader:
    groups = {group.get("id"): group for group in elements.get("referenceableParamGroup", ())}

    def params(element: Element) -> Iterator[Element]:
        for child in element:
            if child.tag == "referenceableParamGroupRef":
                yield from groups.get(child.get("ref"), ())
            elif child.tag in ("cvParam", "userParam"):
                yield child

    run = elements.get("run", [Element("run")])[0]
    sample = _meant(elements.get("sample", []), run.get("sampleRef"))
    said = {p.get("name", "").lower(): p.get("value", "").strip() for p in params(sample)}
    said |= {p.get("accession", ""): p.get("value", "").strip() for p in params(sample)}
    instrument = _meant(
        elements.get("instrumentConfiguration", []), run.get("defaultInstrumentConfigurationRef")
    )

    def fact(*names: str) -> str:
        return next(filter(None, map(said.get, names)), "")

    return RunHeader(
        sample_name=fact(_SAMPLE_NAME, "sample name") or sample.get("name", "").strip(),
        sample_id=fact("sample id"),
        sample_type=fact("sample type"),
        level=fact("level", "level name", "sample level"),
        dilution=factor(fact("dilution", "dilution factor", "sample dilution factor")),
        vial=fact("vial", "sample vial", "sample position"),
        acquired=stamp(run.get("startTimeStamp", "")),
        instrument=_instrument(list(params(instrument))),
    )


def _meant(choices: list[Element], reference: str | None) -> Element:
    """The one that is referred to, or the only one."""
    found = [choice for choice in choices if choice.get("id") == reference] or choices
    return found[0] if len(found) == 1 else Element("none")


def _instrument(params: list[Element]) -> str:
    """The model is a term's own name, or a value where the vocabulary knows only the maker."""
    serials = [p.get("value", "") for p in params if p.get("accession") == _SERIAL_NUMBER]
    models = [
        f"{name.removesuffix('instrument model')} {p.get('value', '')}"
        for p in params
        if (name := p.get("name", "")).endswith("instrument model")
        or (p.tag == "cvParam" and not p.get("value") and p.get("accession") != _SERIAL_NUMBER)
    ]
    return " ".join(" ".join([*models, *serials]).split())
