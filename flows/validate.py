"""A validation study as a flow. Each batch that it has to process is a flow run of its own."""

from pathlib import Path

from flows.announce import summarise
from flows.batch import batch_flow
from flows.lab_flow import lab_flow, tag_run
from flows.places import lasting, results_root
from pipeline.text import Language
from pipeline.validation.run import StudySummary, run_study


@lab_flow("validate", named_after="study", hours=48)
def validate_flow(
    study: str | Path, out: str | Path | None = None, lang: Language = "en"
) -> StudySummary:
    """Assess a study, as `toxpeak validate` does.

    Args:
        study: The study's YAML file.
        out: The results folder. Default: the study's name, in toxpeak-results or, under a worker,
            in TOXPEAK_RESULTS.
        lang: The language of the report.
    """
    tag_run("validate")
    path = Path(study).resolve()
    folder = lasting(out or results_root() / f"{path.parent.name}-{path.stem}")
    summary = run_study(Path(study), folder, lang, batch_flow)
    lines = [f"Outcome: {summary.outcome}.", f"Report: {summary.out / 'report.html'}"]
    summarise("toxpeak-validate", path.name, lines, summary.open_points)
    return summary
