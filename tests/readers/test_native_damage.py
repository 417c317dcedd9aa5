"""Cut and corrupt each native format: a clear refusal or the right data, in bounded memory."""

import struct
import tracemalloc
from functools import partial

import numpy as np
import pytest

from pipeline import InputError
from pipeline.files.hashing import parts_of
from pipeline.files.headers import read_headers
from pipeline.readers.runs.vendor_files import read_natively
from tests.readers.native_files import (
    TIME,
    WRITERS,
    analyst,
    ions,
    masshunter,
    masslynx,
    xcalibur,
)

pytestmark = pytest.mark.filterwarnings("error")
LAYOUTS = {write.__name__: write for write in WRITERS} | {
    "masshunter-integers": partial(masshunter, types="fi"),
    "masslynx-4-bytes": partial(masslynx, width=4),
    "analyst-old": partial(analyst, old=True),
    "xcalibur-63-table": partial(xcalibur, version=63, own_events=False),
}
EXTREMES = (b"\xff\xff\xff\xff", b"\xff\xff\xff\x7f", b"\x00\x00\x00\x80", b"\x00\x00\x00\x01")
each_layout = pytest.mark.parametrize("write", LAYOUTS.values(), ids=LAYOUTS)


def channels_of(run):
    """None for a refusal, which must name the run and its cause."""
    read_headers(run)
    try:
        read = read_natively(run)
    except InputError as error:
        read = str(error)
    if isinstance(read, str):
        assert read.startswith(f"{run.name}: ")
        assert "damaged (" not in read, "a library's exception stands in for the cause"
        return None
    return read.run.channels


def is_right(channels):
    return [(c.q1, c.q3, c.trace.intensity.tolist()) for c in channels] == [
        (ion.q1, ion.q3, ion.values.tolist()) for ion in ions()
    ] and all(np.allclose(c.trace.time_min, TIME, rtol=0, atol=1e-5) for c in channels)


def damaged(run, count, change):
    """Damage one file at a time, a larger one more often, and put it back."""
    files, rng = {file: file.read_bytes() for file in parts_of(run)}, np.random.default_rng(1)
    weights = np.sqrt([len(data) for data in files.values()])
    for place in rng.choice(len(files), count, p=weights / weights.sum()):
        file, data = [*files.items()][place]
        file.write_bytes(change(data, rng))
        yield channels_of(run)
        file.write_bytes(data)


@each_layout
def test_cut_short_anywhere(tmp_path, write):
    run = write(tmp_path / "run", ions())
    read = [*damaged(run, 40, lambda data, rng: data[: rng.integers(len(data))])]
    assert all(channels is None or is_right(channels) for channels in read)
    assert None in read


@each_layout
def test_any_file_empty_or_lost(tmp_path, write):
    run = write(tmp_path / "run", ions())
    for file in parts_of(run):
        data = file.read_bytes()
        for change in (partial(file.write_bytes, b""), file.unlink):
            change()
            assert (channels := channels_of(run)) is None or is_right(channels), file
        file.write_bytes(data)


@each_layout
def test_a_copy_whose_end_was_never_written(tmp_path, write):
    def zero_the_end(data, rng):
        return data[: rng.integers(len(data))].ljust(len(data), b"\0")

    read = [*damaged(write(tmp_path / "run", ions()), 40, zero_the_end)]
    assert all(channels is None or is_right(channels) for channels in read)
    assert None in read


@each_layout
def test_overwritten_bytes_never_change_an_intensity(tmp_path, write):
    """No format has a check on its masses, or on a time that stays between its neighbours."""

    def overwrite(data, rng):
        new = EXTREMES[rng.integers(4)] if rng.random() < 0.5 else rng.bytes(rng.choice([1, 4, 32]))
        at = rng.integers(min(len(data), rng.choice([200, len(data), len(data)])))
        return data[:at] + new[: len(data) - at] + data[at + len(new) :]

    refused = 0
    for channels in damaged(write(tmp_path / "run", ions()), 150, overwrite):
        refused += channels is None
        if channels is not None:
            assert len(channels) == 3
            for channel, ion in zip(channels, ions(), strict=True):
                np.testing.assert_allclose(channel.trace.intensity, ion.values, rtol=3e-3, atol=2)
                assert np.abs(channel.trace.time_min - TIME)[:-1].max() <= TIME[0]
    assert refused > 15


@each_layout
def test_no_count_or_offset_is_believed(tmp_path, write):
    def huge(data, rng):
        at = 4 * rng.integers(min(len(data), rng.choice([128, len(data)])) // 4)
        return data[:at] + struct.pack("<I", 2 ** rng.integers(24, 33) - 1) + data[at + 4 :]

    run = write(tmp_path / "run", ions())
    assert is_right(channels_of(run))
    tracemalloc.start()
    try:
        for _ in damaged(run, 25, huge):
            assert tracemalloc.get_traced_memory()[1] < 8e6
    finally:
        tracemalloc.stop()


def test_agilent_cut_between_two_records(tmp_path):
    run = masshunter(tmp_path / "run", ions())
    index = run / "AcqData" / "MSScan.bin"
    index.write_bytes(index.read_bytes()[: 160 + 70 * 100])
    with pytest.raises(InputError, match=r"MSScan\.bin is cut short"):
        read_natively(run)


def test_agilent_intensities_of_another_type_than_stated(tmp_path):
    index = masshunter(tmp_path / "run", ions(), types="ff") / "AcqData" / "MSScan.bin"
    data = index.read_bytes()
    index.write_bytes(data[:152] + struct.pack("<i", 3) + data[156:])
    assert "do not add up" in read_natively(tmp_path / "run.d")


def test_a_lost_waters_function_is_told_from_one_that_never_began(tmp_path):
    run = masslynx(tmp_path / "run", ions())
    for file in run.glob("_FUNC002.*"):
        file.unlink()
    with pytest.raises(InputError, match=r"_FUNC002\.DAT is missing"):
        read_natively(run)
    data = (run / "_FUNCTNS.INF").read_bytes()
    (run / "_FUNCTNS.INF").write_bytes(data[:426] + struct.pack("<f", 5) + data[430:])
    assert len(channels_of(run)) == 2


def test_the_scan_file_of_another_wiff(tmp_path):
    run = analyst(tmp_path / "run", ions())
    analyst(tmp_path / "other", ions(height=100))
    (tmp_path / "other.wiff.scan").replace(tmp_path / "run.wiff.scan")
    with pytest.raises(InputError, match=r"the scan at 0\.8\d+ min does not agree"):
        read_natively(run)
