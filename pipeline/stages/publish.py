"""Write a batch's results, and sum them up."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import SetupError
from pipeline.inputs.batch import write_derived_sheet
from pipeline.messages import message
from pipeline.plugins import load_plugins
from pipeline.report.concerns import attention_lines
from pipeline.report.write import Reports
from pipeline.results.analyte import Findings
from pipeline.results.outcome import Outcome, ReviewedBatch
from pipeline.results.overview import BatchOverview, batch_overview
from pipeline.stages.conclude import judge, outcome_of
from pipeline.stages.gather import IntegratedBatch
from pipeline.stages.judge import JudgedGroup, analyte_groups, judge_group, without_peaks
from pipeline.stages.workers import Workers
from pipeline.store.folder import publishing
from pipeline.store.manifest import write_batch_manifest
from pipeline.store.pieces import reading_pieces
from pipeline.store.tables import write_peak_tables, write_tables
from pipeline.text import Language

Stage = Callable[[Outcome, Path], None]
"""A laboratory's own last step. What it writes in the folder is hashed and published with the rest."""


@dataclass(frozen=True, slots=True)
class Summary:
    """What a run came to. `attention` is in the report's language, most urgent first.

    It is `worth_retrying` if a run was unreadable for a fault of the disk or the network.
    """

    batch: Path
    out: Path
    injections: int
    verdicts: dict[str, int]
    attention: tuple[str, ...]
    departures: tuple[str, ...]
    unreadable: tuple[str, ...]
    worth_retrying: bool = False

    @property
    def report(self) -> Path:
        return self.out / "report.html"


def publish(
    workers: Workers,
    reviewed: ReviewedBatch,
    integrated: IntegratedBatch,
    out: Path,
    lang: Language,
    findings: Sequence[Findings] = (),
) -> Summary:
    """Call it with `out` locked. Without `findings`, the analytes are judged as they are written."""
    stages, reports = load_plugins("toxpeak.stages"), Reports(reviewed, out, lang)
    findings = findings or (judge(reviewed) if stages else ())
    known = {found.calibration.analyte: found for found in findings}
    with publishing(out) as staging:
        shared, groups = without_peaks(reviewed), list(analyte_groups(reviewed, lang, staging))
        if known:
            judged = [judge_group(shared, g, [known[name] for name in g.analytes]) for g in groups]
        else:
            judged = workers.map("judge", judge_group, shared, groups)
        overview = workers.run("write", lambda: _write(staging, reviewed, judged, reports))
        for name, stage in stages.items():
            _run_stage(name, stage, outcome_of(reviewed, findings, overview), staging)
        write_batch_manifest(staging, out, reviewed, overview, integrated.runs, lang)
    return Summary(
        reviewed.batch.folder,
        out,
        len(reviewed.batch.injections),
        {v: overview.verdicts[v] for v in ("detected", "not_detected", "inconclusive")},
        tuple(attention_lines(reviewed.batch, overview, lang)),
        tuple(text.get(lang) for text in overview.departures),
        tuple(reviewed.table.unreadable),
        integrated.passing,
    )


def _write(
    staging: Path, reviewed: ReviewedBatch, judged: Sequence[JudgedGroup], reports: Reports
) -> BatchOverview:
    overview = batch_overview(reviewed, [each for group in judged for each in group.overviews])
    write_peak_tables(staging, reviewed)
    write_derived_sheet(staging, reviewed.batch)
    with reading_pieces([group.pieces for group in judged]) as pieces:
        write_tables(staging, reviewed.batch, overview, pieces)
        reports.write(staging, overview, pieces)
    return overview


def _run_stage(name: str, stage: Stage, outcome: Outcome, staging: Path) -> None:
    try:
        stage(outcome, staging)
    except OSError:
        raise
    except Exception as error:
        raise SetupError(
            message(
                'The plug-in stage "{name}" failed: {error}. Repair or uninstall it.',
                name=name,
                error=error,
            )
        ) from None
