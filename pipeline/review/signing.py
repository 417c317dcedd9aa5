"""Sign a batch's results."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.errors import InputError
from pipeline.files.hashing import sha256
from pipeline.files.manifest import Manifest
from pipeline.messages import message
from pipeline.records.signature import ROLES, Signature
from pipeline.results.analyte import Findings
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.overview import BatchOverview
from pipeline.stages.gather import IntegratedBatch
from pipeline.store.keys import Signer
from pipeline.store.manifest import signed_facts
from pipeline.store.pieces import held
from pipeline.store.review_log import now
from pipeline.store.signatures import results_hash, same_person, statement
from pipeline.store.table_language import SETTING, keep_table_language
from pipeline.store.tables import table_pieces, write_peak_tables, write_tables
from pipeline.text import Language


@contextmanager
def as_signed(manifest: Manifest) -> Iterator[Language]:
    """Gives the reports' language. Tables hold sentences, so signed ones must stay in theirs."""
    before = os.environ.get(SETTING, "")
    keep_table_language(manifest)
    try:
        yield manifest["language"]
    finally:
        os.environ[SETTING] = before


def hash_to_sign(
    reviewed: ReviewedBatch,
    findings: Sequence[Findings],
    overview: BatchOverview,
    integrated: IntegratedBatch,
    lang: Language,
) -> str:
    """The hash that these results will have once they are written. Their pages must show it."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_peak_tables(folder, reviewed)
        write_tables(folder, reviewed.batch, overview, held(table_pieces(findings, lang)))
        outputs = {path.name: sha256(path) for path in folder.iterdir()}
    return results_hash(signed_facts(reviewed, integrated.runs) | {"outputs": outputs})


def next_signature(earlier: Sequence[Signature], signer: Signer, digest: str) -> Signature:
    if len(earlier) >= len(ROLES):
        raise InputError(message("The analyst and the reviewer have both signed."))
    said = (ROLES[len(earlier)], signer.name, now(), digest)
    signature = Signature(*said, signer.public_key, signer.sign(statement(*said)))
    if any(same_person(signature, other) for other in earlier):
        raise InputError(
            message(
                "{name} has signed as the analyst. The reviewer must be another person, "
                "with a name that cannot be taken for that one.",
                name=earlier[0].name,
            )
        )
    return signature
