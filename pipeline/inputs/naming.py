"""A method's `naming`: patterns that turn a run's name into its row of the sheet."""

import re
from functools import cached_property

from pipeline.files.decode import narrow
from pipeline.inputs.schema import Name, Section


class NamingRule(Section):
    """`last` marks the injection that closes a sequence."""

    match: Name
    type: Name
    last: bool = False

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        parts = re.split(r"(\*|\{[^{}]*\})", narrow(self.match))
        return re.compile(
            "".join(".*" if n % 2 else re.escape(p) for n, p in enumerate(parts)), re.IGNORECASE
        )

    def fits(self, name: str) -> bool:
        return bool(self._pattern.fullmatch(narrow(name)))
