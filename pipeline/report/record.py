"""What every report and the workbook say of the results' history: changes, signatures and inputs."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime

from pipeline.records.results import AnalystJudgement
from pipeline.records.review_entry import LogEntry
from pipeline.records.signature import ROLES
from pipeline.report.words import words
from pipeline.results.change_words import change_text
from pipeline.results.outcome import ReviewedBatch
from pipeline.results.review import Review
from pipeline.store.folder import role_key
from pipeline.text import Language

BY_HAND = "✎"
_HASH_SHOWN = 12


@dataclass(frozen=True, slots=True)
class Change:
    """Something that an analyst did. `where` is its injections, or the sample that was judged."""

    time: str = ""
    user: str = ""
    where: str = ""
    analyte: str = ""
    change: str = ""
    reason: str = ""


@dataclass(frozen=True, slots=True)
class Signed:
    """All is empty until that person has signed. `key` is the fingerprint of their key."""

    name: str = ""
    time: str = ""
    key: str = ""


def local_time(stamp: str) -> str:
    """A time in UTC as this computer's clock has it, with the zone."""
    time = datetime.fromisoformat(stamp).astimezone()
    zone = f"{time:%z}"
    return f"{time:%Y-%m-%d %H:%M} UTC{zone[:3]}{f':{zone[3:]}' * (zone[3:] != '00')}"


def changes(entries: Iterable[LogEntry], titles: Mapping[str, str], lang: Language) -> list[Change]:
    """In the order of the log."""
    every = words(lang)["every_analyte"]
    return [
        Change(
            local_time(entry.time),
            entry.user,
            entry.file or entry.sample,
            titles.get(entry.analyte, entry.analyte) or every,
            change_text(entry).get(lang),
            entry.reason,
        )
        for entry in sorted(entries, key=lambda entry: entry.number)
    ]


def judgements(review: Review, judged: Iterable[Sequence[str]]) -> list[LogEntry]:
    """The entries of the (sample, analyte) whose judgement stands."""
    return [review.judgements[sample, analyte] for sample, analyte in judged]


def judgement_text(judgement: AnalystJudgement, lang: Language) -> str:
    word = words(lang)
    return word["judged"].format(
        verdict=word[judgement.verdict],
        user=judgement.user,
        time=local_time(judgement.time),
        why=judgement.justification,
    )


def reopenings(review: Review, lang: Language) -> list[Change]:
    what = words(lang)["reopened"]
    return [Change(local_time(e.time), e.user, "", "", what, e.reason) for e in review.reopenings]


def signed(review: Review) -> dict[str, Signed]:
    """By role."""
    given = {s.role: Signed(s.name, local_time(s.time), s.fingerprint) for s in review.signatures}
    return {role: given.get(role, Signed()) for role in ROLES}


def draft_mark(review: Review, lang: Language) -> str:
    """Empty once both have signed."""
    return "" if review.state == "signed" else words(lang)[f"state_{review.state}"]


def profile_text(reviewed: ReviewedBatch) -> str:
    """The integration profile's file, and enough of its hash to tell its revisions apart."""
    path, digest = reviewed.batch.sources.get("profile"), reviewed.hashes.get(role_key("profile"))
    return f"{path.name} (SHA-256 {(digest or '')[:_HASH_SHOWN]}…)" if path else ""


def inputs(
    reviewed: ReviewedBatch, types: Mapping[str, str], lang: Language
) -> list[tuple[str, str, str]]:
    """The name, role and SHA-256 of the batch's own files, and of the runs whose `types` are given."""
    word, hashes = words(lang), reviewed.hashes
    sources = [
        (path.name, word.get(role.partition("-")[0], role), hashes.get(role_key(role), ""))
        for role, path in reviewed.batch.sources.items()
    ]
    return sources + [(f, word[f"type_{kind}"], hashes.get(f, "")) for f, kind in types.items()]
