"""A laboratory's rules are one YAML file."""

import pytest

from pipeline import InputError
from pipeline.inputs.rules import Rule, RuleSet
from pipeline.inputs.rules_file import load_rules
from tests.bench import check, controls, sample


def own(bench, text):
    text = f"name: SOP 7\nextends: ga-t-1900\n{text}\n"
    (bench.folder / "sop.yaml").write_text(text, encoding="utf-8")
    return {"rules": "sop.yaml"}


@pytest.mark.parametrize(("qualifier", "passes"), [(449, True), (450, True), (451, False)])
def test_an_absolute_ratio_window(bench, qualifier, passes):
    rules = own(bench, "msms: {clause: '3.1', ratios: [{above_pct: 0, absolute_pct: 5}]}")
    ratio = check(
        bench.judge([*controls(1000, 400), sample(1000, qualifier)], **rules), "ion_ratio"
    )
    assert (ratio.passed, str(ratio.clause)) == (passes, "SOP 7 3.1")


@pytest.mark.parametrize(("time", "passes"), [(4.199, True), (4.2, True), (4.201, False)])
def test_a_retention_limit_in_minutes(bench, time, passes):
    rules = own(bench, "retention: {tolerance_min: 0.2}")
    result = bench.judge([*controls(), sample(900, 360, rt=time)], **rules)
    assert (result.verdict == "detected") is passes


@pytest.mark.parametrize(("standard_rt", "passes"), [(5.2, True), (5.0, False)])
def test_relative_retention_time(bench, standard_rt, passes):
    rules = own(bench, "retention: {tolerance_pct: 1, relative: true}")
    result = bench.judge([*controls(), sample(900, 360, rt=4.16, standard_rt=standard_rt)], **rules)
    assert check(result, "relative_retention").passed is passes


def test_own_rules_show_as_a_departure(bench):
    evaluation = bench.evaluate([*controls(), sample()], **own(bench, "duplicates: {percent: 30}"))
    assert any("GA/T 1900-2021 6.2" in text.en for text in evaluation.departures)


def test_a_misspelt_rule_is_refused(bench):
    with pytest.raises(InputError, match='Did you mean "retention"'):
        bench.judge([*controls(), sample()], **own(bench, "retension: {tolerance_min: 0.2}"))


@pytest.mark.parametrize("name", ["ga-t-1900", "sf-t-0166", "gb-t-39880"])
def test_a_rule_set_cites_no_standard_but_its_own_and_that_on_validation(name):
    rules = load_rules(name)
    cited = {rule.standard for _, rule in rules if isinstance(rule, Rule)}
    assert cited == {rules.name, "SF/T 0063-2020", "toxpeak"}


def test_rules_recorded_without_the_later_ones_get_the_same_defaults():
    rules = load_rules("ga-t-1900").model_dump()
    later = [name for name, field in RuleSet.model_fields.items() if field.default_factory]
    recorded = RuleSet.model_validate({key: rules[key] for key in rules if key not in later})
    for name in later:
        figures = getattr(recorded, name).model_dump(exclude={"standard", "clause"})
        assert figures.items() <= rules[name].items()
    assert later
