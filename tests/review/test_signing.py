"""Sign-off: who may sign, what a signature locks, and what `verify` finds."""

import json
import shutil

import pytest

from pipeline import InputError, load_batch, process, verify
from pipeline.files.hashing import sha256
from pipeline.files.manifest import SEAL, read_manifest, seal
from pipeline.operations.archive import Request, find_batches, redo
from pipeline.records.signature import Signature
from pipeline.store.keys import Keys
from pipeline.store.signatures import LockedError, same_person, signatures_on
from tests.bench import Bench, aliquots, controls, curve
from tests.processes import tables
from tests.review.tabs import PASSPHRASE, Tab

CHANGE = {"file": "cal200", "analyte": "drug"}


def run(folder):
    return process(load_batch(folder / "batch", peaks=folder / "batch/table.csv"), folder / "out")


@pytest.fixture(scope="module", autouse=True)
def _quick_keys():
    """The browser test signs with keys of the full cost."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pipeline.store.keys._COST", 2**8)
        yield


@pytest.fixture(scope="module")
def stages(tmp_path_factory):
    """A batch with one change, as its analyst signed it (`half`) and as its reviewer did (`whole`)."""
    root = tmp_path_factory.mktemp("signed")
    (root / "half/batch").mkdir(parents=True)
    Bench(root / "half/batch").write_with_peaks([*controls(), *curve(), *aliquots(50, 50)])
    run(root / "half")
    tab = Tab(root / "half")
    tab.make("exclude", **CHANGE)
    assert tab.sign("Li Ming").status_code == 200
    shutil.copytree(root / "half", root / "whole")
    assert Tab(root / "whole", lang="zh").sign("王芳").status_code == 200
    return root


@pytest.fixture
def half(stages, tmp_path):
    return shutil.copytree(stages / "half", tmp_path / "half")


@pytest.fixture
def signed(stages, tmp_path):
    return shutil.copytree(stages / "whole", tmp_path / "whole")


def reseal(out, edit):
    """As someone would who changes the results, and knows how the manifest is made."""
    manifest = read_manifest(out)
    edit(manifest)
    (out / "manifest.json").write_text(json.dumps(manifest | {SEAL: seal(manifest)}), "utf-8")


def test_both_signatures_are_kept_on_the_same_tables_and_verify(half, signed):
    assert tables(half / "out") == tables(signed / "out")
    kept = [(s.role, s.name) for s in signatures_on(signed / "out")]
    assert kept == [("analyst", "Li Ming"), ("reviewer", "王芳")]
    found = verify(signed / "out", keys=signed / "keys")
    assert not found.differences
    assert [note.partition(" at ")[0] for note in found.notes] == [
        *("Signed by the analyst Li Ming", "Signed by the reviewer 王芳")
    ]
    assert "No reviewer has signed." in verify(half / "out").notes
    assert "both signed" in Tab(signed).sign("王芳").json()["error"]


def test_the_reviewer_is_another_person_who_knows_their_passphrase(half):
    tab = Tab(half)
    assert "another person" in tab.sign("LI  MING").json()["error"]
    assert "not the passphrase" in tab.sign("Li Ming", "a wrong guess").json()["error"]
    assert "no key" in tab.post("sign", user="nobody", passphrase=PASSPHRASE).json()["error"]
    assert len(signatures_on(half / "out")) == 1


@pytest.mark.parametrize(
    ("name", "same"),
    [
        *((name, True) for name in ("Ming Li", "Li, Ming", "li-ming.", "Lǐ Míng", "ＬｉＭｉｎｇ")),
        *((name, False) for name in ("Li Mingyu", "Li Ming 2", "李明")),
    ],
)
def test_another_spelling_is_not_another_person(name, same):
    analyst = Signature("analyst", "Li Ming", "", "", "a key", "")
    assert same_person(analyst, Signature("reviewer", name, "", "", "another key", "")) is same


def test_a_key_whose_passphrase_was_lost_still_proves_what_it_signed(half):
    (path,) = (half / "keys").glob("*.json")
    (half / "keys/retired").mkdir()
    path.rename(half / "keys/retired" / path.name)
    (half / "keys/notes.json").write_text("[1]")
    Keys(half / "keys").create("Li Ming", "another passphrase")
    assert not verify(half / "out", keys=half / "keys").differences


def test_an_edited_report_leaves_the_signatures_standing_and_an_edited_table_does_not(signed):
    out = signed / "out"
    (out / "cases/case.html").write_bytes(b"saved by Word")
    found = verify(out)
    assert found.differences == ["output cases/case.html: changed"]
    assert sum("Signed by" in note or "do not issue" in note for note in found.notes) == 3
    assert not Tab(signed).state["faults"]
    (out / "results.csv").write_bytes(b"saved by Excel")
    assert not verify(out).notes
    assert "results.csv" in Tab(signed).state["faults"][0]


def test_the_page_says_when_another_version_saved_other_results(half):
    def as_another_version(manifest):
        other_table(manifest, half / "out")
        manifest["signatures"] = []

    reseal(half / "out", as_another_version)
    tab = Tab(half)
    assert "another verdict or amount for 1 " in tab.state["faults"][0]
    assert not tab.state["unwritten"]
    assert not tab.post("write").json()["faults"]


def test_a_key_is_never_replaced_and_needs_a_passphrase(half):
    keys = Keys(half / "keys")
    before = keys.of("Li Ming")
    for name, passphrase, words in (
        ("li ming", PASSPHRASE, "has a key"),
        ("new", "short", "least 8"),
    ):
        with pytest.raises(InputError, match=words):
            keys.create(name, passphrase)
    assert (keys.of("Li Ming"), keys.of("new")) == (before, None)


def test_one_signature_locks_the_results_against_review_and_run(half):
    tab, before = Tab(half), (half / "out/manifest.json").read_bytes()
    for action, details in (("include", CHANGE), ("undo", {}), ("no_peak", CHANGE)):
        assert tab.change(action, **details).status_code == 423
    tab.post("write")
    with pytest.raises(LockedError, match="signed by Li Ming"):
        run(half)
    assert (half / "out/manifest.json").read_bytes() == before


def test_a_tab_that_was_open_before_cannot_change_or_sign_what_it_has_not_seen(signed):
    first = Tab(signed)
    first.make("reopen")
    second = Tab(signed)
    first.make("undo", step=1)
    assert second.sign("Li Ming").status_code == 409
    assert first.sign("Li Ming").status_code == 200
    second.session.write()
    assert len(signatures_on(signed / "out")) == 1


def test_reopening_needs_a_reason_and_shows_from_then_on(signed):
    tab, out = Tab(signed), signed / "out"
    assert tab.change("reopen", reason=" ").status_code == 422
    tab.make("reopen", reason="a wrong dilution")
    assert not signatures_on(out)
    run(signed)
    assert Tab(signed).sign("Li Ming").status_code == 200
    assert [each["reason"] for each in read_manifest(out)["reopened"]] == ["a wrong dilution"]
    assert "a wrong dilution" in (out / "cases/case.html").read_text(encoding="utf-8")
    found = verify(out)
    assert not found.differences
    assert any("a wrong dilution" in note for note in found.notes)
    withdrawn = json.loads((out / "review/log.jsonl").read_bytes().splitlines()[-1])["old"]
    assert [signature["name"] for signature in withdrawn] == ["Li Ming", "王芳"]


def test_a_reprocessed_copy_is_a_draft(signed, tmp_path):
    (archived,) = find_batches(signed, tmp_path / "again")
    redone = redo(archived, Request(tmp_path / "again"))
    assert (redone.problem, signatures_on(redone.out)) == ("", [])
    assert not verify(redone.out).differences


def other_table(manifest, out):
    table = out / "results.csv"
    table.write_bytes(table.read_bytes().replace(b",detected,", b",not_detected,"))
    manifest["outputs"]["results.csv"] = sha256(table)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (other_table, "signature of Li Ming: it is for other results"),
        (lambda m, _: m["method"].update(unit="mg/L"), "it is for other results"),
        (lambda m, _: m["signatures"][1].update(name="Zhao"), "signature of Zhao: it is false"),
        (lambda m, _: m["signatures"].pop(0), "not an analyst's and then"),
        (lambda m, _: m.update(signatures=[]), "the signature of Li Ming is gone"),
        (lambda m, _: m.update(signatures="none"), "it is false"),
    ],
)
def test_verify_finds_a_change_that_the_manifest_was_made_to_fit(signed, edit, words):
    reseal(signed / "out", lambda manifest: edit(manifest, signed / "out"))
    found = verify(signed / "out")
    assert any(words in line for line in found.differences)
    assert not any("Signed by" in note for note in found.notes)


def test_verify_knows_a_key_that_is_not_the_laboratorys(half, tmp_path):
    Keys(tmp_path / "theirs").create("Li Ming", PASSPHRASE)
    (difference,) = verify(half / "out", keys=tmp_path / "theirs").differences
    assert "does not hold its key" in difference


def test_the_reviewer_cannot_sign_other_tables_than_the_analyst_did(half, monkeypatch):
    monkeypatch.setattr("pipeline.store.tables._CHECK_COLUMNS", "another version")
    assert "does not give the tables that were signed" in Tab(half).sign("王芳").json()["error"]
    assert not verify(half / "out").differences
