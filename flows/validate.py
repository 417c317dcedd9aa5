"""A validation study as a flow. Each batch that it has to process is a flow run of its own."""

from pathlib import Path

from prefect import flow

from flows.announce import summarise
from flows.batch import batch_flow
from pipeline.text import Language
from pipeline.validation.run import StudySummary, run_study


@flow(name="toxpeak-validate", persist_result=False)
def validate_flow(
    study: str | Path, out: str | Path | None = None, lang: Language = "en"
) -> StudySummary:
    """Assess a study, as `toxpeak validate` does."""
    summary = run_study(Path(study), out, lang, batch_flow)
    lines = [f"Outcome: {summary.outcome}.", f"Report: {summary.out / 'report.html'}"]
    summarise("toxpeak-validate", Path(study).name, lines, summary.open_points)
    return summary
