"""What an update of the trends says on the console of its violations and baselines."""

from collections.abc import Iterator, Sequence

from pipeline.messages import as_message, message
from pipeline.trends.names import Names
from pipeline.trends.westgard import BASELINE_BATCHES
from pipeline.trends.words import WORDS

_MOST_LISTED = 10


def idle_line(number: int) -> str:
    return message(
        "Entry {number} of the baselines fits no chart. Check its method, instrument, analyte and level.",
        number=number,
    )


def violation_lines(new: Sequence[list[object]], name_of: Names) -> Iterator[str]:
    if len(new) > _MOST_LISTED:
        yield message(
            "The latest {count} of {total} new violations:",
            count=_MOST_LISTED,
            total=len(new),
        )
    for batch, _, analyte, control, rule, *_ in new[-_MOST_LISTED:]:
        yield message(
            "Violation in {batch}: {analyte}, {control}, {rule}. {meaning}",
            batch=batch,
            analyte=name_of(str(batch), str(analyte)),
            control=control,
            rule=rule,
            meaning=WORDS[str(rule)],
        )


def unjudged_lines(unjudged: int, qc_charts: int) -> Iterator[str]:
    """No violation must not read as all in control, where the rules judged nothing."""
    if not qc_charts:
        yield as_message(WORDS["no_qc"])
    elif unjudged:
        yield message(
            "QC charts with no baseline yet, which Westgard's rules do not judge: {count} of "
            "{total}. A baseline takes {batches} batches, or stated values in baselines.yaml.",
            count=unjudged,
            total=qc_charts,
            batches=BASELINE_BATCHES,
        )
