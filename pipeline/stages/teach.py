"""Teach a profile from a peak table or from reviewed results, and store it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from pipeline.errors import InputError
from pipeline.inputs.batch import Batch
from pipeline.inputs.injection import Injection
from pipeline.inputs.profile_file import StoredProfile
from pipeline.messages import as_text, message
from pipeline.peak_table import Peak, by_compound
from pipeline.peaks.learn.references import choose_references
from pipeline.peaks.teach import Agreement, Lesson, Obstacle, Teacher
from pipeline.peaks.teach.area_unit import area_unit
from pipeline.qualitative.run_order import by_instrument
from pipeline.stages.conclude import with_review
from pipeline.stages.read import ReadRun, find_run, read_run
from pipeline.stages.reopen import reopen
from pipeline.store.profiles import earlier_profile, write_profile
from pipeline.text import Text

_MOST_EXAMPLES = 24


@dataclass(frozen=True, slots=True)
class Examples:
    """The peaks to learn from. Their areas are `in_our_unit` if toxpeak measured them.

    `hashes` are those that the runs had then, by file, where that is known.
    """

    batch: Batch
    peaks: Sequence[Peak]
    in_our_unit: bool = False
    hashes: Mapping[str, str] | None = None


@dataclass(frozen=True, slots=True)
class Teaching:
    """What `teach` did. There are `lessons` for the identifying instrument and for the assay's.

    `agreement` is on injections that were `left_out`; if none could be, on those that taught.
    `kept` counts the compounds that stay as the earlier revision had them.
    """

    lessons: Sequence[Lesson]
    injections: int
    unit: float
    agreement: Agreement
    left_out: bool
    unreadable: Sequence[str]
    revision: int
    kept: int


def from_table(batch: Batch, table: Path) -> Examples:
    from pipeline.readers.peak_tables.matching import import_peaks

    return Examples(batch, import_peaks(table, batch, needs_ion=False).peaks)


def from_results(results: Path, folder: Path, batch: Batch | None = None) -> Examples:
    """The peaks as review has left them. With no `batch`, the results' own method and sheet serve."""
    opened = reopen(results, folder)
    reviewed = with_review(opened.batch, opened.integrated, opened.log)
    rows, table = {row.file: row for row in reviewed.batch.injections}, reviewed.table
    peaks = [peak for peak in table.peaks if not rows[peak.file].exclusion(peak.analyte)]
    return Examples(batch or reviewed.batch, peaks, not table.imported_from, reviewed.hashes)


def teach(examples: Examples, path: Path) -> Teaching:
    """Compounds that the examples do not teach stay as an earlier profile at `path` has them."""
    earlier = earlier_profile(path, examples.batch.method.name)
    teachers, unit, unreadable = _teachers(examples, None)
    lessons = [teacher.teach(unit) if teacher else Lesson() for teacher in teachers]
    agreement = sum((t.agreement_when_left_out(unit) for t in teachers if t), Agreement())
    left_out = bool(agreement.count)
    for teacher, lesson in zip(teachers, lessons, strict=True):
        if teacher and not left_out:
            agreement += teacher.agreement(lesson.taught, unit, teacher.files)
    profile = _revised(earlier, lessons, examples.batch)
    kept = len(profile.compounds + profile.assay) - sum(len(own.taught) for own in lessons)
    injections = sum(len(teacher.files) for teacher in teachers if teacher)
    revision = write_profile(path, profile)
    return Teaching(lessons, injections, unit, agreement, left_out, unreadable, revision, kept)


def save_to_profile(
    batch: Batch, peaks: Sequence[Peak], compound: str, path: Path, cache: Path | None = None
) -> Text:
    """Teach one compound from its reviewed `peaks`, and say so. The rest of the profile stays."""
    earlier = earlier_profile(path, batch.method.name)
    own = [peak for peak in peaks if peak.analyte == compound]
    teachers, unit, unreadable = _teachers(
        Examples(batch, own, "peaks" not in batch.sources), cache
    )
    if unreadable:
        raise InputError(*unreadable)
    lessons = [teacher.teach(unit) if teacher else Lesson() for teacher in teachers]
    for obstacle in (o for lesson in lessons for o in lesson.left_alone.values()):
        raise InputError(
            message("{name} was not saved: {why}", name=compound, why=in_words(obstacle))
        )
    revision = write_profile(path, _revised(earlier, lessons, batch))
    return as_text(
        message(
            "{name} is saved in {path}, revision {revision}. It applies to batches that are run "
            "with this profile.",
            name=compound,
            path=path,
            revision=revision,
        )
    )


def in_words(obstacle: Obstacle) -> str:
    return {
        "window": message("the method fixes its window."),
        "no_peak": message("toxpeak finds no peak of it. Check its rt in the method."),
        "other_peak": message("toxpeak takes another peak for it. Check its rt in the method."),
        "areas": message("no sensible bounds and baseline give most of its areas."),
    }[obstacle]


def _teachers(
    examples: Examples, cache: Path | None
) -> tuple[list[Teacher | None], float, list[str]]:
    """One for each instrument that has examples; the unit of their areas; what could not be read."""
    batch, teachers, unreadable = examples.batch, list[Teacher | None](), list[str]()
    for rows in by_instrument(batch):
        theirs, runs = _telling(examples, rows), {}
        if theirs:
            method = batch.method_for(rows[0])
            files = [rows[n].file for n in choose_references(rows, method)]
            for file in dict.fromkeys([*files, *(peak.file for peak in theirs)]):
                run = find_run(batch.folder, file)
                _refuse_other_run(file, run.sha256, examples)
                with TemporaryDirectory(prefix="toxpeak-", ignore_cleanup_errors=True) as scratch:
                    read = run if run.problem else read_run(run, method, cache or Path(scratch))
                if isinstance(read, ReadRun):
                    runs[file] = read.traces
                else:
                    unreadable.append(read.problem)
        theirs = [peak for peak in theirs if peak.file in runs]
        teachers.append(Teacher(rows, runs, method, theirs) if theirs else None)
    if not any(teachers):
        nothing = message(
            "There is no peak to learn from. Teaching needs the quantifier's area in an injection "
            "that is no blank, and that injection's run."
        )
        raise InputError(*unreadable[:20], nothing)
    ratios = {
        f"{number} {name}": own
        for number, teacher in enumerate(teachers)
        for name, own in (teacher.ratios() if teacher and not examples.in_our_unit else {}).items()
    }
    return teachers, area_unit(ratios), unreadable


def _refuse_other_run(file: str, sha256: str, examples: Examples) -> None:
    if sha256 and (examples.hashes or {}).get(file, sha256) != sha256:
        raise InputError(
            message(
                "{file}: it is not the run that the results were made from. "
                "Name the batch of those results.",
                file=file,
            )
        )


def _telling(examples: Examples, rows: Sequence[Injection]) -> list[Peak]:
    """Quantifier peaks outside blanks. Of a compound that was corrected by hand, only those: the
    others show our way and not the laboratory's."""
    usable = {row.file: row for row in rows if row.type not in ("blank", "solvent")}
    given, telling = by_compound(examples.peaks), list[Peak]()
    for compound in examples.batch.method_for(rows[0]).compounds if rows else ():
        own = [
            peak
            for peak in given[compound.name]
            if peak.area
            and peak.ion == compound.traces[0].label
            and peak.file in usable
            and not usable[peak.file].exclusion(compound.name)
        ]
        own = [peak for peak in own if "manual" in peak.flags] or own
        count = min(len(own), _MOST_EXAMPLES)
        telling += [own[number * len(own) // count] for number in range(count)]
    return telling


def _revised(
    earlier: StoredProfile | None, lessons: Sequence[Lesson], batch: Batch
) -> StoredProfile:
    earlier = earlier or StoredProfile(format=1, method=batch.method.name)
    compounds, assay = (
        tuple((before | own.taught).values())
        for before, own in zip(earlier.by_instrument(), lessons, strict=True)
    )
    left_alone = [n for n in earlier.left_alone if not any(n in own.taught for own in lessons)]
    for before, own in zip(earlier.by_instrument(), lessons, strict=True):
        left_alone += [name for name in own.left_alone if name not in before]
    return earlier.model_copy(
        update={"compounds": compounds, "assay": assay, "left_alone": (*dict.fromkeys(left_alone),)}
    )
