"""A study's findings as `summary.csv`, and as lines for the console."""

from collections.abc import Iterator, Mapping, Sequence

from pipeline.messages import in_language, joined
from pipeline.text import Language, Text
from pipeline.validation.findings import Findings, Outcome, outcome_of
from pipeline.validation.words import IN_UNIT, name_of

Assessed = Mapping[str, Sequence[Findings]]
COLUMNS = "analyte experiment parameter group value limit passed clause text unit".split()
_PASSED = {"passed": True, "failed": False, "incomplete": None}
_FAILED = Text("failed. {figure}", "未通过。{figure}")


def summary_rows(assessed: Assessed, unit: str) -> Iterator[list[object]]:
    def outcome_row(experiment: str, outcome: Outcome, standard: str) -> list[object]:
        return [experiment, "outcome", "", None, "", _PASSED[outcome], standard, outcome, ""]

    for analyte, findings in assessed.items():
        for found in findings:
            for r in found.rows:
                group = " · ".join(value for _, value in r.group)
                yield [
                    *(analyte, found.experiment, r.parameter, group, r.value, r.limit, r.passed),
                    *(str(r.clause), r.text, unit * (r.parameter in IN_UNIT)),
                ]
            yield [analyte, *outcome_row(found.experiment, found.outcome, found.standard)]
        yield [analyte, *outcome_row("study", outcome_of(findings), findings[0].standard)]


def console_lines(assessed: Assessed, unit: str, lang: Language) -> tuple[list[str], list[str]]:
    """What failed, with its figure and limit, and then what is still to be done; and the remarks."""
    failures, todo, remarks = list[str](), list[str](), list[str]()
    for analyte, findings in assessed.items():
        for found in findings:
            where = " · ".join(filter(None, (analyte, name_of(found.experiment).get(lang))))
            failed = [_FAILED.format(figure=row.stated(unit)) for row in found.failures]
            for lines, texts in (
                (failures, failed),
                (todo, found.todo),
                (remarks, (*found.conditions, *found.advice)),
            ):
                lines += [in_language(joined((where, text), ": "), lang) for text in texts]
    return failures + todo, remarks
