"""What mzML and mzXML share about spectra that cannot go into a trace."""

import re

from pipeline.messages import message
from pipeline.readers.runs.content import DamagedError

OTHER_EXPERIMENT = re.compile(
    r"(?i)\b(?:cnl|cng|pr\b|crm|ms[3-9]\b|neutral ?(?:loss|gain)|precursor)"
)
"""In a scan's type or filter: its m/z values are not products of one precursor, so no transitions."""
_MOST_TIMELESS = 0.05


def check_times(timeless: int, timed: int) -> None:
    """A stray spectrum, as an average, may have no time. Many would leave holes in the traces."""
    if timeless > max(1, _MOST_TIMELESS * timed):
        raise DamagedError(
            message(
                "{count} of its {total} spectra have no time",
                count=timeless,
                total=timeless + timed,
            )
        )
