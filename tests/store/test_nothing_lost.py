"""Results appear whole or not at all, and earlier ones are never harmed."""

import errno
import io
import os
import random
import subprocess
import sys
from itertools import count

import pytest

from pipeline import InputError, load_batch, process, verify
from pipeline.store.folder import locked
from tests.bench import controls, sample
from tests.processes import environment, tables

# Dies without any clean-up at the nth call that touches the results folder.
DYING_RUN = """
import os, sys
from pipeline import load_batch, process
left, out = int(sys.argv[1]), os.path.abspath("out")
def count(event, arguments):
    global left
    if event.startswith(("open", "os.", "shutil.")) and arguments and str(arguments[0]).startswith(out):
        left -= 1
        if left == 0:
            os._exit(9)
sys.addaudithook(count)
process(load_batch("batch"), out)
print(-left)
"""


def copies(out):
    """The tables of the current result, if there is one, and of every earlier one."""
    return [
        tables(path.parent)
        for path in out.glob("**/manifest.json")
        if "/." not in path.relative_to(out.parent).as_posix()
    ]


@pytest.mark.slow
def test_killed_at_twenty_random_moments(hair):
    def run(moment):
        command = [sys.executable, "-c", DYING_RUN, str(moment)]
        return subprocess.run(
            command, cwd=hair, env=environment(), capture_output=True, check=False
        )

    out, first = hair / "out", tables(hair / "out")
    moments = int(run(0).stdout)
    # Most of the danger lies in the last part, where results are moved into place.
    rng = random.Random(7)
    for moment in [
        *rng.sample(range(1, moments // 2), 4),
        *rng.sample(range(moments // 2, moments), 16),
    ]:
        kept = len(list(out.glob("history/*")))
        assert run(moment).returncode == 9
        assert len(copies(out)) >= kept
        assert all(copy == first for copy in copies(out))
        assert not verify(out).differences
    assert run(0).returncode == 0
    assert tables(out) == first
    assert not verify(out).differences


def test_a_full_disk_at_any_write_leaves_the_earlier_result(bench, tmp_path, monkeypatch):
    table, out = bench.write_with_peaks([*controls(), sample(900, 360)]), tmp_path / "out"
    batch = load_batch(bench.folder, peaks=table)
    process(batch, out)
    before, real_open = (out / "manifest.json").read_bytes(), io.open
    for room in count():
        writes = count()

        def limited(file, mode="r", *more, room=room, writes=writes, **options):
            opened = real_open(file, mode, *more, **options)
            if "w" in mode and str(file).startswith(str(out)) and next(writes) >= room:
                opened.close()
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), str(file))
            return opened

        with monkeypatch.context() as patch:
            patch.setattr(io, "open", limited)
            try:
                process(batch, out)
                break
            except OSError:
                pass
        assert (out / "manifest.json").read_bytes() == before
        assert not verify(out).differences
    assert room > 8
    assert not verify(out).differences


def test_earlier_results_go_to_history(hair):
    before = (hair / "out" / "report.html").read_bytes()
    process(load_batch(hair / "batch"), hair / "out", lang="zh")
    (kept,) = (hair / "out" / "history").iterdir()
    assert (
        (kept / "report.html").read_bytes() == before != (hair / "out" / "report.html").read_bytes()
    )


def test_two_runs_cannot_write_one_folder(toxpeak, hair):
    with locked(hair / "out"):
        done = toxpeak("run", "batch", "--direct", "--out", "out", cwd=hair)
    assert done.returncode == 2
    assert "another toxpeak is writing here" in done.stderr


def test_results_never_replace_an_input(hair):
    with pytest.raises(InputError, match="would replace"):
        process(load_batch(hair / "batch", peaks=hair / "out" / "peaks.csv"), hair / "out")


def test_a_damaged_cache_is_made_again(hair):
    before = tables(hair / "out")
    for entry in (hair / "out" / ".cache").iterdir():
        entry.write_bytes(entry.read_bytes().replace(b"4", b"5"))
    process(load_batch(hair / "batch"), hair / "out")
    assert tables(hair / "out") == before


def test_several_processes_give_the_same_tables(hair):
    process(load_batch(hair / "batch"), hair / "new", workers=2)
    assert tables(hair / "new") == tables(hair / "out")
