"""Load a rule set. A rule that a file states or changes cites that file; the rest keep their clause."""

from pathlib import Path
from typing import Any

from pipeline.inputs.documents import parse_document
from pipeline.inputs.library import is_built_in, lineage, locate
from pipeline.inputs.rules import RuleSet

_RETENTION_LIMITS = ("tolerance_pct", "tolerance_min")


def load_rules(name: str | Path) -> RuleSet:
    """A built-in rule set by its name, or a laboratory's by its path."""
    return load_rules_with_sources(locate("rules", name, Path()))[0]


def load_rules_with_sources(path: Path) -> tuple[RuleSet, list[Path]]:
    chain = lineage("rules", path)
    if chain[0][0].stem != "common" or not is_built_in(chain[0][0]):
        chain = lineage("rules", locate("rules", "common", Path())) + chain
    merged: dict[str, Any] = {}
    replaced = []
    for source, data in chain:
        name = data.get("name") or source.stem
        for key, section in data.items():
            inherited = merged.get(key)
            if isinstance(inherited, dict) and not is_built_in(source):
                replaced.append(f"{inherited['standard']} {inherited['clause']} ({key})")
            merged[key] = (
                _rule(key, section, inherited, name) if isinstance(section, dict) else section
            )
        merged["name"] = name
    rules = parse_document(merged | {"replaces": replaced}, RuleSet, path.name)
    return rules, [source for source, _ in chain if not is_built_in(source)]


def _rule(key: str, section: dict[str, Any], inherited: object, name: str) -> dict[str, Any]:
    base = dict(inherited) if isinstance(inherited, dict) else {}
    if key == "retention" and any(limit in section for limit in _RETENTION_LIMITS):
        base = {k: value for k, value in base.items() if k not in _RETENTION_LIMITS}
    if key == "retention" and isinstance(section.get("tolerance_pct"), str):
        section = section | {"tolerance_pct": dict.fromkeys(("gc", "lc"), section["tolerance_pct"])}
    return base | {"standard": name, "clause": key, "ours": False} | section
