"""Valid files that no usual converter writes, and what must not go into a trace."""

import base64
import gzip
import re
import zlib

import numpy as np
import pytest
from scipy.io import netcdf_file

from pipeline import InputError, Scan
from pipeline.files.headers import RunHeader, read_headers
from pipeline.readers.runs import mzml_elements
from pipeline.readers.runs.registry import open_run
from pipeline.simulate.mzml import write_mzml
from tests.readers import samples
from tests.readers.headed import chemstation_ms, named_mzml
from tests.readers.samples import RUNS, SIGNAL, TIME, scans, transition
from tests.readers.test_runs import the_trace


def content(path):
    return list(open_run(path)[1])


def edited(path, kind, edit):
    RUNS[kind][1](path)
    before = path.read_text(encoding="utf-8")
    after = edit(before)
    assert after != before
    path.write_bytes(after if isinstance(after, bytes) else after.encode())
    return path


def sub(pattern, replacement, count=0):
    return lambda text: re.sub(pattern, replacement, text, count=count, flags=re.DOTALL)


def prefixed(text):
    text = re.sub(r"<(/?)(?=\w)", r"<\1m:", text.replace(' xmlns="', ' xmlns:n="'))
    return re.sub(r"<m:(mzX?ML)", r'<m:\1 xmlns:m="urn:m"', text)


DATA = r"(<(?:binary|peaks [^>]*)>)([^<]*)"
SAME_XML = {
    "prefixes": prefixed,
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16, big-endian with no mark": lambda text: text.encode("utf-16-be"),
    "UTF-16 in gzip": lambda text: gzip.compress(text.encode("utf-16")),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "single quotes": lambda text: text.replace('"', "'"),
    "spaces round =": sub('="', ' = "'),
    "spaces in end tags": sub(r"(</\w+)>", r"\1\n>"),
    "new lines in start tags": sub(r"(<\w+) ", r"\1\n"),
    "no empty tags": sub(
        r"<(\w+)([^<>]*)/>|(?=</msRun)", lambda m: f"<{m[1]}{m[2]}></{m[1]}>" if m[1] else " "
    ),
    "CDATA": sub(DATA, r"\1<![CDATA[\2]]>"),
    "wrapped base64": sub(DATA, lambda m: m[1] + re.sub("(.{8})", r"\1&#13;\n", m[2])),
    "comment in base64": sub(DATA, lambda m: f"{m[1]}{m[2][:5]}<!-- </binary> -->{m[2][5:]}"),
    "commented-out copy": sub(r"(<(chromatogram|spectrum|scan) .*?</\2>)", r"<!--\1-->\1", 1),
    "instruction": sub(r"(<(chromatogram|spectrum|scan) .*?</\2>)", r"<?old \1 ?>\1", 1),
    "character references": sub(
        r'(accession|retentionTime)="(.)', lambda m: f'{m[1]}="&#{ord(m[2])};'
    ),
    "doctype": sub("<(mzX?ML)", r"<!DOCTYPE \1><\1", 1),
}


@pytest.mark.parametrize("kind", ["mzML", "SRM spectra", "mzXML"])
@pytest.mark.parametrize("way", SAME_XML)
def test_the_same_xml_written_otherwise_is_the_same_run(tmp_path, kind, way):
    path = edited(tmp_path / "run", kind, SAME_XML[way])
    trace = the_trace(path, RUNS[kind][0])
    np.testing.assert_allclose(trace.time_min, TIME, rtol=1e-6)
    np.testing.assert_allclose(trace.intensity, SIGNAL)
    assert len(content(path)) == (1 if kind == "mzML" else len(TIME))


def test_the_parser_goes_on_where_the_short_way_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(mzml_elements, "_BLOCK", 4000)
    path = edited(tmp_path / "run", "scans", sub('(<spectrum index="20")', r"<!-- late -->\1"))
    assert [scan.time_min for scan in content(path)] == pytest.approx(TIME)


@pytest.mark.parametrize(
    "lost",
    [
        r'</scanList>.*?<spectrum index="1".*?(?=<scanList)',
        r'(?<=<spectrum index="0" ).*?<spectrum (?=index="1")',
    ],
    ids=["tags left open", "an attribute twice"],
)
def test_two_spectra_joined_by_a_lost_stretch_are_refused(tmp_path, lost):
    with pytest.raises(InputError, match="XML"):
        content(edited(tmp_path / "run", "scans", sub(lost, "", 1)))


def test_a_term_that_is_only_mentioned_does_not_count(tmp_path):
    note = '<userParam name="not MS:1000235" value="MS:1000129"/><precursor>'
    (channel,) = content(edited(tmp_path / "run", "mzML", sub("<precursor>", note)))
    assert (channel.kind, channel.polarity) == ("mrm", "positive")


def intensities_as(accession, dtype, compression="MS:1000574"):
    def array(found):
        values = np.frombuffer(zlib.decompress(base64.b64decode(found[2])), "<f4")
        encoded = base64.b64encode(zlib.compress(values.round().astype(dtype).tobytes())).decode()
        return f"{accession}{found[1].replace('MS:1000574', compression)}{encoded}"

    return sub(r"MS:1000521(.*?<binary>)([^<]*)", array)


@pytest.mark.parametrize("kind", ["mzML", "SRM spectra"])
@pytest.mark.parametrize(
    "edit",
    [
        intensities_as("MS:1000519", "<i4"),
        intensities_as("MS:1000522", "<i8"),
        intensities_as("MS:1000523", "<f8", "MS:1003088"),
        lambda text: re.sub(
            r'(?s)defaultArrayLength="(\d+)"(.*?)</binaryDataArrayList>',
            lambda m: f'defaultArrayLength="0"{m[2]}</binaryDataArrayList>'.replace(
                "encodedLength", f'arrayLength="{m[1]}" encodedLength'
            ),
            text,
        ),
        sub(r'name="(m/z|intensity) array"', 'name=""'),
    ],
    ids=["32-bit integers", "64-bit integers", "truncated", "lengths of their own", "unnamed"],
)
def test_every_kind_of_array(tmp_path, kind, edit):
    np.testing.assert_allclose(the_trace(edited(tmp_path / "run", kind, edit)).intensity, SIGNAL)


def test_an_unknown_compression_is_refused_by_name(tmp_path):
    edit = sub('MS:1000574" name="zlib', 'MS:1003089" name="truncation, delta prediction and zlib')
    with pytest.raises(InputError, match="delta prediction"):
        content(edited(tmp_path / "run", "mzML", edit))


def test_one_spectrum_may_lack_a_time_but_not_many(tmp_path):
    time = '<cvParam[^>]*"MS:1000016"[^>]*>'
    assert len(content(edited(tmp_path / "run", "scans", sub(time, "", 1)))) == len(TIME) - 1
    with pytest.raises(InputError, match="9 of its 31 spectra have no time"):
        content(edited(tmp_path / "run", "scans", sub(time, "", 9)))


@pytest.mark.parametrize(
    "other",
    [
        sub('name="ms level" value="2"', 'name="ms level" value="3"'),
        sub("MS:1000580", "MS:1000326"),
        sub("MS:1000580", "MS:1000341"),
        sub("<scan>", '<scan><cvParam accession="MS:1000512" value="+ c ESI Full cnl 150.1"/>'),
    ],
    ids=["MS3", "neutral loss", "precursor ions", "neutral loss by its filter"],
)
def test_only_product_spectra_feed_a_transition(tmp_path, other):
    false = [
        Scan(s.time_min + 0.01, s.mz, s.intensity + 1e6, precursor=150.1)
        for s in scans(precursor=1)
    ]
    write_mzml(path := tmp_path / "run", scans=[*scans(precursor=150.1), *false])
    true, mark, rest = path.read_text(encoding="utf-8").partition('<spectrum index="31"')
    path.write_text(true + mark + other(rest), encoding="utf-8")
    np.testing.assert_allclose(the_trace(path).intensity, SIGNAL)


@pytest.mark.parametrize("facts", ['msLevel="3"', 'msLevel="2" scanType="NeutralLoss"'])
def test_nor_do_mzxmls_other_scans(tmp_path, facts):
    def nested(found):
        scan = found[0].replace("<peaks", "<precursorMz>150.1</precursorMz><peaks")
        inner = scan.replace('msLevel="1"', facts)
        return scan.replace('msLevel="1"', 'msLevel="2"').replace("</scan>", f"{inner}</scan>")

    path = edited(tmp_path / "run", "mzXML", sub("<scan .*?</scan>", nested))
    assert [scan.precursor for scan in content(path)] == [150.1] * len(TIME)


@pytest.mark.parametrize(
    ("run", "scan", "profile"),
    [("true", "", False), ("false", "", True), ("0", "true", False), ("1", "false", True)],
)
def test_centroided_in_either_spelling(tmp_path, run, scan, profile):
    def edit(text):
        text = text.replace('centroided="1"', f'centroided="{scan}"' if scan else "")
        return text.replace("<msRun>", f'<msRun><dataProcessing centroided="{run}"/>')

    assert {s.profile for s in content(edited(tmp_path / "run", "mzXML", edit))} == {profile}


@pytest.mark.parametrize(
    ("duration", "minutes"),
    [("P0DT0H1M30.0S", 1.5), ("PT1.5M", 1.5), ("P0Y0M0DT1H0M0S", 60), ("P1DT1M", 1441)],
)
def test_mzxml_durations(tmp_path, duration, minutes):
    path = edited(tmp_path / "run", "mzXML", sub('"PT[^"]*"', f'"{duration}"', 1))
    assert content(path)[0].time_min == minutes


def test_mzxml_with_masses_and_intensities_apart(tmp_path):
    def apart(found):
        pairs = np.frombuffer(zlib.decompress(base64.b64decode(found[1])), ">f4")
        lists = {"intensity": pairs[1::2], "S/N": pairs[::2], "m/z": pairs[::2]}
        return "".join(
            f'<peaks precision="64" contentType="{kind}">'
            f"{base64.b64encode(values.astype('>f8').tobytes()).decode()}</peaks>"
            for kind, values in lists.items()
        )

    path = edited(tmp_path / "run", "mzXML", sub("<peaks [^>]*>([^<]*)</peaks>", apart))
    np.testing.assert_allclose(the_trace(path, "ms").intensity, SIGNAL)


@pytest.mark.parametrize("kind", ["mzML", "scans", "mzXML"])
def test_a_file_that_is_cut_short_is_refused(tmp_path, kind):
    with pytest.raises(InputError, match="cut short"):
        content(edited(tmp_path / "run", kind, lambda text: text[:-9]))


def test_entities_are_not_expanded_in_utf16_either(tmp_path):
    declare = sub("<mzML", '<!DOCTYPE mzML [<!ENTITY a "b">]><mzML')
    with pytest.raises(InputError, match="entities"):
        content(edited(tmp_path / "run", "mzML", lambda text: declare(text).encode("utf-16")))


def test_andis_null_is_a_point_that_was_not_measured(tmp_path):
    samples.andi(path := tmp_path / "run")
    with netcdf_file(path, "a") as file:
        file.variables["ordinate_values"][3] = -9999
        file.variables["ordinate_values"].scale_factor = 2.0
        file.variables["ordinate_values"].add_offset = -9999.0
    np.testing.assert_allclose(the_trace(path, "signal").intensity, 2 * np.delete(SIGNAL, 3))


def test_andis_null_in_spectra(tmp_path):
    with netcdf_file(path := tmp_path / "run", "w") as file:
        file.createDimension("scan_number", 3)
        file.createDimension("point_number", 6)
        for name, dimension, values in (
            ("scan_acquisition_time", "scan_number", [60, -9999, 120]),
            ("scan_index", "scan_number", [0, 2, 4]),
            ("point_count", "scan_number", [2, 2, 2]),
            ("mass_values", "point_number", [72, 91, 72, 92, -9999, 93]),
            ("intensity_values", "point_number", [5, -9999, 6, 7, 8, 9]),
        ):
            file.createVariable(name, "i", (dimension,))[:] = values
    found = [(s.time_min, list(s.mz), list(s.intensity)) for s in content(path)]
    assert found == [(1, [72], [5]), (2, [93], [9])]


def test_selected_ions_keep_their_decimals(tmp_path):
    chemstation_ms(tmp_path / "run.D" / "dataSim.ms", {303.2: SIGNAL, 357.55: SIGNAL})
    assert list(content(tmp_path / "run.D")[0].mz) == [303.2, 357.55]


def test_the_headers_of_each_format(tmp_path):
    named_mzml(
        tmp_path / "mzML", 0, "张三 <1>", id="24-7", type="QC", level="L2", dilution=5, vial=3
    )
    chemstation_ms(tmp_path / "a.D" / "data.ms", {72: SIGNAL}, "空白 MEOH", vial=12)
    with netcdf_file(tmp_path / "cdf", "w") as file:
        file.sample_name, file.sample_type, file.sample_id = "Cal 3", "STANDARD", "none"
        file.experiment_title, file.autosampler_position = "line 2", "7"
    (tmp_path / "lab").write_text(
        "[Header]\nType\tData File\n[Sample Information]\nSample Type\t1:Standard\nLevel\t2\n"
        "Sample Name\tSTD 2\nDilution Factor\t2,5\nVial#\t4\nInstrument Name\tGC 1\n",
        encoding="utf-16",
    )
    (tmp_path / "chromeleon").write_text(
        "Channel\tUV\nInjection\tA 17\nInjection Number\t3\nPosition\tRC2\nType\tUnknown\n",
        encoding="utf-8",
    )

    def facts(name):
        (header,) = read_headers(tmp_path / name)
        fields = (
            "sample_name",
            "sample_id",
            "sample_type",
            "level",
            "dilution",
            "vial",
            "instrument",
        )
        return tuple(getattr(header, field) for field in fields)

    assert facts("mzML") == ("张三 <1>", "24-7", "QC", "L2", 5, "3", "")
    assert facts("a.D") == ("空白 MEOH", "", "", "", None, "12", "GCMS")
    assert facts("cdf") == ("Cal 3", "", "STANDARD", "", None, "7", "")
    assert facts("lab") == ("STD 2", "", "1:Standard", "2", 2.5, "4", "GC 1")
    assert facts("chromeleon") == ("A 17", "", "Unknown", "", None, "RC2", "")


@pytest.mark.parametrize("way", [*SAME_XML.values(), lambda text: text.encode("gbk")])
def test_a_header_in_any_xml(tmp_path, way):
    named_mzml(path := tmp_path / "run", 0, "血液样品 1", [transition()])
    (before,) = read_headers(path)
    after = way(path.read_text(encoding="utf-8"))
    path.write_bytes(after if isinstance(after, bytes) else after.encode())
    assert read_headers(path) == (before,) != (RunHeader(),)
