import shutil

import pytest

from pipeline import load_batch, process
from pipeline.files.hashing import of_text
from pipeline.operations import archive as archives
from pipeline.operations.archive import Request
from pipeline.operations.reprocess import reprocess
from pipeline.report.words import words
from pipeline.stages import read
from pipeline.stages.workers import Workers
from tests.bench import read_table
from tests.operations.laboratory import small_batch

LOOSER = "name: SOP 9\nextends: sf-t-0166\nduplicates: {percent: 50}\nfloor: {factor: 3}\n"


@pytest.fixture
def archive(processed_hair, tmp_path):
    for name in ("2024/a", "2025/b"):
        shutil.copytree(processed_hair, tmp_path / "archive" / name)
    return tmp_path / "archive"


def again(archive, **request):
    request = Request(archive.parent / "again", **request)
    return reprocess(Workers(), archive, request, None, lambda: None)


def contents(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def test_the_recorded_method_changes_nothing_and_the_archive_is_only_read(archive):
    (archive / "2024/a/batch/method.yaml").write_text("since: overwritten", encoding="utf-8")
    before = contents(archive)
    summary = again(archive)
    assert (summary.compared, summary.changed_verdicts, summary.changed_amounts) == (2, 0, 0)
    assert contents(archive) == before


def test_new_rules_integrate_nothing_again_and_each_change_is_listed(
    archive, tmp_path, monkeypatch
):
    (tmp_path / "rules.yaml").write_text(LOOSER, encoding="utf-8")
    monkeypatch.setattr(read, "read_traces", lambda *_: pytest.fail("a run was read again"))
    summary = again(archive, rules=str(tmp_path / "rules.yaml"))
    changes = read_table(summary.out / "changes.csv")
    assert [(c["batch"], c["sample"], c["old_status"], c["new_status"]) for c in changes] == [
        (batch, "H05-duplicates", "repeat", "reported")
        for batch in ("2024/a/batch", "2025/b/batch")
    ]
    assert "H05-duplicates" in (summary.out / "changes.html").read_text(encoding="utf-8")


def test_a_new_method(archive, tmp_path):
    method = "extends: sf-t-0166\nanalytes: [{name: fenfluramine, cutoff: 0.5}]\n"
    (tmp_path / "new.yaml").write_text(method, encoding="utf-8")
    changes = read_table(again(archive, method=str(tmp_path / "new.yaml")).out / "changes.csv")
    verdicts = {(c["analyte"], c["new_verdict"]) for c in changes if c["change"] == "verdict"}
    assert verdicts == {("fenfluramine", "not_detected")}


def test_it_resumes_after_an_interruption(archive, monkeypatch):
    started = []

    def interrupted(batch, *more, **options):
        started.append(batch.folder.parent.name)
        if started == ["a", "b"]:
            raise KeyboardInterrupt
        return process(batch, *more, **options)

    monkeypatch.setattr(archives, "process", interrupted)
    with pytest.raises(KeyboardInterrupt):
        again(archive)
    assert again(archive).compared == 2
    assert started == ["a", "b", "b"]


def test_a_faulty_batch_stops_no_other(toxpeak, archive, tmp_path):
    (archive / "2024/a/batch/sequence.csv").write_text("file\n", encoding="utf-8")
    done = toxpeak("reprocess", archive, "--direct", "--out", tmp_path / "again")
    assert done.returncode == 3
    states = [row["state"] for row in read_table(tmp_path / "again" / "batches.csv")]
    assert states == ["not_processed", "compared"]


def test_results_in_the_default_folder_are_found(toxpeak, hair):
    shutil.rmtree(hair / "out")
    for command in ("run", "reprocess"):
        assert toxpeak(command, "batch", "--direct", cwd=hair).returncode == 0
    assert read_table(hair / "toxpeak-reprocessed" / "batches.csv")[0]["state"] == "compared"


def test_where_nothing_was_compared_no_change_is_counted(toxpeak, tmp_path):
    small_batch(tmp_path / "archive" / "a")
    done = toxpeak("reprocess", "archive", "--direct", cwd=tmp_path)
    assert "Nothing was compared" in done.stdout
    assert "--results" in done.stdout
    assert "0 verdicts" not in done.stdout
    page = (tmp_path / "toxpeak-reprocessed" / "changes.html").read_text(encoding="utf-8")
    assert words("en")["changed_verdict"] not in page


def test_results_of_a_deep_archive_leave_room_in_windows_paths(tmp_path):
    """Of 260 characters, 100 are left for --out, also with a history and long sample names."""
    deep = tmp_path / "archive" / "/".join(["a folder with a long name"] * 5)
    for batch in (deep / "batch 1", deep / "batch 2", tmp_path / "archive" / ("long" * 25)):
        sheet = small_batch(batch) / "sequence.csv"
        header, *rows = sheet.read_text(encoding="utf-8").splitlines()
        rows = [f"{row},{'case ' * 30}{n}" for n, row in enumerate(rows)]
        sheet.write_text("\n".join([f"{header},sample", *rows]), encoding="utf-8")
    again(tmp_path / "archive")
    summary = again(tmp_path / "archive", lang="zh")
    assert (summary.compared, len(list((summary.out / "batches").iterdir()))) == (3, 3)
    assert max(len(str(path.relative_to(summary.out))) for path in summary.out.rglob("*")) < 160


def test_a_folder_under_the_longer_name_of_an_earlier_release_is_carried_on(tmp_path):
    name = "/".join(["a folder with a long name"] * 2)
    batch = small_batch(tmp_path / "archive" / name)
    earlier = tmp_path / "again" / "batches" / f"{name.replace('/', '_')}~{of_text(name)[:8]}"
    process(load_batch(batch), earlier)
    again(tmp_path / "archive")
    assert list(earlier.parent.iterdir()) == [earlier]
