"""Small simulated runs in each vendor's own format. Each writer takes a path without its extension."""

import struct
import zlib
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import groupby

import numpy as np

from tests.readers.compound import compound_file

TIME = np.arange(1, 121) / 64
ACQUIRED = datetime(2024, 5, 6, 7, 8, 9)
_SECONDS = int(ACQUIRED.replace(tzinfo=UTC).timestamp())
_FILE_TIME = (_SECONDS + 11_644_473_600) * 10**7
_BEIJING = 8 * 3600 * 10**7


@dataclass
class Ion:
    q1: float
    q3: float
    energy: float
    compound: str
    values: np.ndarray
    expected_min: float = 1.0


def ions(height=6000, seed=0):
    """Whole counts that every format can store exactly. The qualifier's baseline holds zeros."""
    rng, shape = np.random.default_rng(seed), np.exp(-0.5 * ((TIME - 1) / 0.04) ** 2)

    def counts(top, least):
        return np.round(top * shape) + rng.integers(least, least + 4, len(TIME))

    return [
        Ion(150.1, 91.1, 20, "drug", counts(height, 30)),
        Ion(150.1, 119.1, 12, "drug", counts(0.4 * height, 0)),
        Ion(155.2, 92.1, 21, "drug-d5", counts(5000, 30)),
    ]


def _by_precursor(held):
    return [[*group] for _, group in groupby(held, lambda ion: ion.q1)]


def _record(size, *fields):
    """Each field is an offset, a layout and its values."""
    data = bytearray(size)
    for offset, layout, *values in fields:
        struct.pack_into(f"<{layout}", data, offset, *values)
    return bytes(data)


def _write(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder


def _tags(**values):
    return "".join(f"<{tag}>{value}</{tag}>" for tag, value in values.items())


_AGILENT_FIELDS = (
    "ScanMethodID:int TimeSegmentID:int ScanTime:double ScanType:int TIC:double IonPolarity:short "
    "CollisionEnergy:float MzOfInterest:double IsCollisionEnergyDynamic:short Values:Spectrum",
    "SpectrumFormatID:short SpectrumOffset:long ByteCount:int PointCount:int MaxY:double",
)


def _agilent_schema():
    def complex_type(name, fields):
        pairs = (field.split(":") for field in fields.split())
        elements = "".join(
            f'<xs:element name="{field}" type="xs:{kind}"/>' for field, kind in pairs
        )
        absent = '<!-- <xs:element name="Threshold" type="xs:double"/> -->'
        return f'<xs:complexType name="{name}"><xs:sequence>{absent}{elements}</xs:sequence></xs:complexType>'

    types = "".join(map(complex_type, ("ScanRecordType", "Spectrum"), _AGILENT_FIELDS))
    return f'<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{types}</xs:schema>'


def masshunter(stem, held, name="case 7", negative=False, types="df", kinds=(256, 256), edit=None):
    """`types` are those of m/z and intensity, `kinds` each precursor's scan type.

    `edit` may change a scan, given its number, its row of the method and its points.
    """
    groups, peaks, records = _by_precursor(held), bytes(68), []
    for scan, time in enumerate(TIME):
        for row, (group, kind) in enumerate(zip(groups, kinds, strict=True), 1):
            points = [(ion.q3, ion.values[scan]) for ion in group]
            row, points = edit(scan, row, points) if edit else (row, points)
            mz, values = zip(*points, strict=True)
            data = (
                np.array(mz, f"<{types[0]}").tobytes() + np.array(values, f"<{types[1]}").tobytes()
            )
            energy = (0, group[0].q1, 1) if len(group) > 1 else (group[0].energy, group[0].q1, 0)
            place = (3, len(peaks), len(data), len(points), max(values))
            records.append(
                struct.pack(
                    "<iididhfdhhqiid", row, 1, time, kind, sum(values), negative, *energy, *place
                )
            )
            peaks += data
    codes = [{"i": 3, "f": 5, "d": 6, "q": 4}[kind] for kind in types]
    head = _record(160, (0, "H", 0x101), (76, "2i4xi", 1, 1, 160), (92, "i32xi20xi", 3, *codes))
    segments = "".join(
        _tags(scanSegment=_tags(index=row) + "".join(map(_agilent_element, group)))
        for row, group in enumerate(groups, 1)
    )
    sample = {"Sample Name": name, "Sample Type": "Calibration", "Level Name": "L2"}
    sample |= {"Dilution": "2.5", "Sample Position": "12"}
    fields = "".join(_tags(Field=_tags(Name=key, Value=value)) for key, value in sample.items())
    method = _tags(msInstrument="QQQ_G6470A", timeSegment=_tags(index=1) + segments)
    files = {
        "MSScan.bin": head + b"".join(records),
        "MSScan.xsd": _agilent_schema(),
        "MSPeak.bin": peaks,
        "MSTS.xml": _tags(TimeSegments=_tags(NumOfScans=len(records))),
        "Contents.xml": _tags(Contents=_tags(AcquiredTime=f"{ACQUIRED.isoformat()}.12+08:00")),
        "Devices.xml": _tags(
            Devices=_tags(Device=_tags(Name="TandemQuadrupole", SerialNumber="SN42"))
        ),
        "sample_info.xml": _tags(SampleInfo=fields),
        "drugs.m/192_1.xml": _tags(MSAcqMethod=method),
    }
    return _write(stem.with_suffix(".d") / "AcqData", files).parent


def _agilent_element(ion):
    facts = _tags(compoundName=ion.compound, isISTD=str("-d5" in ion.compound).lower())
    masses = _tags(ms1LowMz=ion.q1 - 0.002, ms2LowMz=ion.q3, collisionEnergy=ion.energy)
    return _tags(scanElement=facts + masses)


def masslynx(stem, held, name="case 7", negative=False, width=2, kinds=(9, 9)):
    files, functions = {}, b""
    for number, (group, kind) in enumerate(zip(_by_precursor(held), kinds, strict=True), 1):
        count, values = len(group), np.array([ion.values for ion in group]).T
        q1, q3 = [ion.q3 if kind == 1 else ion.q1 for ion in group], [ion.q3 for ion in group]
        functions += _record(
            416,
            (0, "H8x2f5xB", 0x900 | kind | 0x20 * negative, 0, 2, count),
            (160, f"{count}f", *q1),
            (288, f"{count}f", *q3),
        )
        if width == 2:
            power = np.searchsorted(8191 * 4 ** np.arange(8), values)
            packed = np.round(values / 4**power).astype(int) << 3 | power
        else:
            fraction, power = np.frexp(values)
            packed = (fraction * 2**21).astype(int) | power.astype(int) << 22
        file = f"_FUNC{number:03}"
        files[f"{file}.DAT"] = packed.astype(f"<u{width}").tobytes()
        files[f"{file}.IDX"] = b"".join(
            struct.pack("<IIff6x", scan * count * width, 1 << 27 | count, values[scan].sum(), time)
            for scan, time in enumerate(TIME)
        )
        energies = b"".join(struct.pack("<2h", 30, ion.energy) for ion in group)
        files[f"{file}.EE"] = _record(128, (0, "H2xH", 128, 4)) + energies
        names = b"".join(ion.compound.encode("gbk").ljust(1024, b"\0") for ion in group)
        files[f"{file}.CMP"] = _record(12, (4, "I", count)) + names
    header = {"Acquired Date": "06-May-2024", "Acquired Time": "07:08:09", "SampleID": ""}
    header |= {"Instrument": "XEVO-TQS#SN42", "Sample Description": name, "Bottle Number": "12"}
    files["_HEADER.TXT"] = "".join(f"$$ {k}: {v}\r\n" for k, v in header.items()).encode("gbk")
    return _write(stem.with_suffix(".raw"), files | {"_FUNCTNS.INF": functions})


def _sciex_text(text):
    return struct.pack("<H", 2 * len(text)) + text.encode("utf-16-le")


def _sciex_cycle(values, doubled):
    stored = []
    for zero, run in groupby([*[0] * len(values) * doubled, *values], lambda value: value == 0):
        alike = [*run]
        stored += [-len(alike) - 0.01] if zero else alike
    return np.array(stored, "<f4").tobytes() if any(values) else b""


def _sciex_method(held, negative, window_s, old, listing):
    sign = -1 if negative else 1
    streams = {
        "ExperimentHeader": _record(180, (86, "H", negative), (122, "H", 4), (176, "I", len(held)))
    }
    if old:
        for number, ion in enumerate(held):
            streams[f"MassRange{number}/MassRange"] = _record(68, (36, "d8xdd", ion.q1, ion.q3, 50))
            energy = bytes(34) + _sciex_text("CE") + struct.pack("<f", sign * ion.energy)
            streams[f"MassRange{number}/CompoundDepParams/Parameter0/ParameterData"] = energy
        return streams
    if listing == "MassRangeEx":
        streams["sMRM"] = _record(52, (36, "2I", bool(window_s), window_s or 60))
    streams[f"{listing}/{listing}"] = _record(40, (36, "I", 2)) + b"".join(
        struct.pack("<f4xff4x", ion.q1, ion.q3, ion.expected_min if window_s else 50)
        + _sciex_text(ion.compound)
        + (_sciex_text("DP") + struct.pack("<f8x", sign * 80))
        + (_sciex_text("CE") + struct.pack("<f8x", sign * ion.energy))
        for ion in held
    )
    return streams


def analyst(stem, held, name="case 7", negative=False, before=(), window_s=0, old=False, **layout):
    """`before` holds the name and ions of each earlier sample. An `old` file has no `.scan`.

    `layout` may give the `listing` of transitions, a `dilution`, and `more` streams.
    """
    listing, numbers = layout.get("listing", "MassRangeEx"), (-1, layout.get("dilution", 1))
    samples = [*before, (name, held)]
    streams = {"FileRec_Str": "Analyst 1.5".encode("utf-16-le")}
    table, scan = _record(44, (40, "2H", len(samples), len(samples))), bytes(20)
    for number, (sample, own) in enumerate(samples, 1):
        method, storage = len(samples) + 1 - number, f"SampleSubtree/Sample{number}"
        table += _record(30, (4, "H", number), (18, "I", _SECONDS + number - 1), (26, "H", method))
        for stream, data in _sciex_method(own, negative, window_s, old, listing).items():
            streams[f"MethodSubtree/Method{method}/DeviceMethod0/Period0/Experiment0/{stream}"] = (
                data
            )
        index, data = bytes(32), b""
        for time, values in zip(TIME, np.array([ion.values for ion in own]).T, strict=True):
            cycle = _sciex_cycle(values, doubled=number % 2)
            index += struct.pack("<IId2xd28x", len(data), len(cycle), time * 60_000, values.sum())
            data += cycle
        texts = [sample, *[""] * 7, str(11 + number)]
        log = "Pump, Serial Number: 1\r\nComponent ID: QTRAP 5500,Model: 1, Serial Number: SN42\r\n"
        streams[f"{storage}/Idx"] = index
        streams[f"{storage}/SampleDABE/DATA"] = (
            bytes(36) + b"".join(map(_sciex_text, texts)) + struct.pack("<2f", *numbers)
        )
        streams[f"{storage}/Log"] = log.encode("utf-16-le")
        streams |= {f"{storage}/Scan": bytes(32) + data} if old else {}
        scan += struct.pack("<3I12x", 0x11111111, 0x582, number) + data
    streams |= {"SampleSubtree/SampleTable": table} | layout.get("more", {})
    files = {f"{stem.name}.wiff": compound_file(streams)}
    _write(stem.parent, files | ({} if old else {f"{stem.name}.wiff.scan": scan}))
    return stem.with_suffix(".wiff")


def labsolutions(
    stem, held, name="case 7", negative=False, kinds=(15, 15), method_shift=0, dilution="1"
):
    groups = _by_precursor(held)
    index = data = times = totals = b""
    for scan, time in enumerate(np.round(TIME * 60_000).astype(int)):
        for event, (group, kind) in enumerate(zip(groups, kinds, strict=True), 1):
            points = [(100 * ion.q1, 100 * ion.q3, ion.values[scan]) for ion in group]
            record = _record(44, (0, "I4xI8xH14x2I", time, event, kind, negative, len(group)))
            record += np.round(points).astype("<u4").tobytes()
            packed = zlib.compress(record)
            index += struct.pack("<I4xI12x", 12 + len(packed), len(data))
            data += struct.pack("<iII", -1, len(record), len(packed)) + packed
            times += struct.pack("<I", time)
            totals += struct.pack("<Q", int(sum(point[2] for point in points)))
    method = b"CTLM3030Parameters".ljust(260, b"\0")
    for event, group in enumerate(groups, 1):
        method += _record(156, (0, "I2xH4x128s", 156, event, group[0].compound.encode()))
        method += b"".join(_record(size, (0, "I", size)) for size in (186, 16, 16, 18, 100))
        for ion in group:
            masses = round(1e4 * ion.q1), round(1e4 * (ion.q3 + method_shift))
            method += _record(110, (0, "I2x2I", 110, *masses), (98, "i", -1000 * ion.energy))

    def text(value):
        return "@StoX@" + value.encode("gbk").hex().upper()

    low, high = struct.unpack("<2i", struct.pack("<Q", _FILE_TIME - _BEIJING))
    sample = _tags(vial_num=text("12"), level=2, smpl_type=text("Standard"), smpl_name=text(name))
    properties = _tags(
        FileProperty=_tags(szLocGMTDiffGenDateTime=text("+08'00'"), dwCodePage=936),
        DataFileProperty=_tags(szVersion=text("5.60 SP2")),
        SampleInfo=sample
        + _tags(dil_factor=f"@FtoX@{dilution}", dwLowDateTime=low, dwHighDateTime=high),
    )
    raw = {"Spectrum Index": index, "MS Raw Data": data, "Retention Time": times}
    raw |= {"TIC Data": totals, "Mass Parameters": method + bytes(12)}
    streams = {f"TLM Raw Data/{stream}": content for stream, content in raw.items()}
    streams["File Property"] = properties.encode()
    streams["GUMM_Information/GUMMSubStg/SystemInformation"] = "<IN>LCMS-8050</IN>".encode(
        "utf-16-le"
    )
    stem.with_suffix(".lcd").write_bytes(compound_file(streams))
    return stem.with_suffix(".lcd")


def _thermo_texts(*texts):
    return b"".join(struct.pack("<I", len(text)) + text.encode("utf-16-le") for text in texts)


def _thermo_event(group, version, negative, width):
    head, precursor = (136, 56) if version == 66 else (128, 32)
    ends = [ion.q3 + side * width / 2 for ion in group for side in (-1, 1)]
    return (
        _record(head, (4, "BxBB", not negative, 2, 3))
        + _record(4 + precursor, (0, "I3d", 1, group[0].q1, 1, 25))
        + struct.pack(f"<I{len(ends)}d12x", len(group), *ends)
        + _thermo_texts(*[""] * (version == 66))
    )


def _thermo_scans(groups, version, own_events, packet, width):
    """The index and the data. A wide window holds two peaks, and a zero is left out."""
    index, data = b"", b""
    entry = "<I16x" if version == 63 else "<20xQ"
    for scan, time in enumerate(TIME):
        for event, group in enumerate(groups):
            sides = (-0.2, 0.2) if width >= 1 else (0,)
            peaks = [(i.q3 + side, i.values[scan] / len(sides)) for i in group for side in sides]
            stored = np.array([peak for peak in peaks if peak[1]], "<f4").tobytes()
            pointers = [len(data), *[0] * (len(group) - 1), len(stored)]
            place, total = (65535, 65535) if own_events else (event, 0), sum(p[1] for p in peaks)
            index += _record(
                {63: 72, 64: 80}.get(version, 88),
                (0, "I", len(data) + len(stored))
                if version == 63
                else (72, "Q", len(data) + len(stored)),
                (8, "2H4x2I2d", *place, packet, len(group) + 1, time, total),
            )
            data += stored + b"".join(struct.pack(entry, pointer) for pointer in pointers)
    return index, data


def xcalibur(stem, held, name="case 7", negative=False, version=66, own_events=True, **scans):
    groups, width = _by_precursor(held), scans.get("width", 0.002)
    table = "   Parent  Product  CE   Start    Stop Pol Name\r\n" + "".join(
        f"  {ion.q1:.3f}  {ion.q3:.3f}  {ion.energy}  0.00  2.00  {'+-'[negative]} {ion.compound}\r\n"
        for ion in [*held, *scans.get("also_listed", ())]
    )
    method = compound_file({"Durandal/Text": f"SRM Table:\r\n{table}\r\nEnd".encode("utf-16-le")})
    start = _record(
        1420,
        (0, "18s", b"\x01\xa1" + "Finnigan".encode("utf-16-le")),
        (36, "IQ", version, _FILE_TIME),
        (1412, "d", 2.5),
    )
    start += _thermo_texts("", name, *[""] * 11, "12", "", "") + bytes(4 + 4 * 15 + 24 + 4)
    index, data = _thermo_scans(groups, version, own_events, scans.get("packet", 24), width)
    events = b"".join(_thermo_event(group, version, negative, width) for group in groups)
    names = _thermo_texts("TSQ", scans.get("model", "TSQ Vantage"), "SN42", "2.3")
    header_size = 7420 if version == 63 else 7588
    log = struct.pack("<3I", 0, 1, len(groups)) + events
    sizes = (
        len(start) + 1024 + len(method),
        len(data),
        header_size + len(names),
        len(log),
        len(index),
    )
    at_data, at_header, at_log, at_index, at_events = np.cumsum(sizes).tolist()
    devices = (36, "2iI2iI") if version == 63 else (816, "2iQ2iQ")
    information = _record(
        1024,
        (4, "8H", 2024, 5, 0, 5, 23, 8, 9, 0),
        (28, "I", 2),
        (*devices, 5, 0, 0, 0, 1, at_header),
    )
    addresses = (28, "2I4xI7324xI") if version == 63 else (7408, "2Q8xQ8xQ")
    header = _record(
        header_size,
        (8, "2I", 1, len(TIME) * len(groups)),
        (*addresses, at_index, at_data, at_log, at_events),
    )
    tail = bytes(4) + events * len(TIME) * own_events
    whole = start + information + method + data + header + names + log + index + tail
    stem.with_suffix(".raw").write_bytes(whole)
    return stem.with_suffix(".raw")


WRITERS = (masshunter, masslynx, analyst, labsolutions, xcalibur)
