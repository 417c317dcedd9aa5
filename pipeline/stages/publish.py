"""Write a batch's results, and sum them up."""

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from pipeline.errors import InputError
from pipeline.plugins import load_plugins
from pipeline.report.pages import write_reports
from pipeline.report.summary import attention_lines
from pipeline.report.workbook import write_workbook
from pipeline.results.outcome import Outcome
from pipeline.stages.conclude import Gathered
from pipeline.store.folder import publishing
from pipeline.store.manifest import write_batch_manifest
from pipeline.store.tables import write_tables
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


def publish(outcome: Outcome, gathered: Gathered, out: Path, lang: Language) -> Summary:
    """Call it with `out` locked."""
    with publishing(out) as staging:
        write_tables(staging, outcome, lang)
        write_workbook(staging / "results.xlsx", outcome, lang)
        write_reports(staging, outcome, lang)
        for name, stage in load_plugins("toxpeak.stages").items():
            _run_stage(name, stage, outcome, staging)
        write_batch_manifest(staging, out, outcome, gathered.runs, lang)
    evaluation = outcome.evaluation
    counts = Counter(result.verdict for result in evaluation.results)
    return Summary(
        outcome.batch.folder,
        out,
        len(outcome.batch.injections),
        {verdict: counts[verdict] for verdict in ("detected", "not_detected", "inconclusive")},
        tuple(attention_lines(outcome, lang)),
        tuple(text.get(lang) for text in evaluation.departures),
        tuple(outcome.table.unreadable),
        gathered.passing,
    )


def _run_stage(name: str, stage: Stage, outcome: Outcome, staging: Path) -> None:
    try:
        stage(outcome, staging)
    except OSError:
        raise
    except Exception as error:
        raise InputError(
            f'The plug-in stage "{name}" failed: {error!r}. Repair or uninstall it.'
        ) from None
