"""A stage: one more file among the results, hashed and published with the rest."""

import json
from pathlib import Path

from pipeline import Outcome


def write_positives(outcome: Outcome, folder: Path) -> None:
    positives = [
        {"sample": r.sample, "analyte": r.analyte, "amount": r.amount, "status": r.status}
        for r in outcome.evaluation.results
        if r.verdict == "detected"
    ]
    (folder / "positives.json").write_text(json.dumps(positives), encoding="utf-8")
