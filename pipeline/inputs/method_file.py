"""Load a method: follow `extends`, settle shorthands, and find its rule set."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pipeline import units
from pipeline.errors import InputError
from pipeline.files.decode import fold
from pipeline.inputs.documents import parse_document
from pipeline.inputs.library import is_built_in, lineage, locate
from pipeline.inputs.method import Method
from pipeline.inputs.method_checks import method_problems, rule_problems
from pipeline.inputs.method_ions import settle_ions
from pipeline.inputs.rules import RuleSet
from pipeline.inputs.rules_file import load_rules_with_sources
from pipeline.messages import placed

_COMPOUND_LISTS = ("analytes", "internal_standards")


@dataclass(frozen=True, slots=True)
class LoadedMethod:
    """A method with its rules. `sources` are the laboratory's own files behind them, by role."""

    method: Method
    rules: RuleSet
    sources: dict[str, Path]

    def without_profile(self) -> "LoadedMethod":
        """For teaching the profile that the method names, which need not exist yet."""
        sources = {role: path for role, path in self.sources.items() if role != "profile"}
        return replace(
            self, method=self.method.model_copy(update={"profile": None}), sources=sources
        )


def load_method(name: str | Path) -> LoadedMethod:
    """A built-in method by its name, or a laboratory's by its path."""
    path = locate("methods", name, Path())
    chain = lineage("methods", path)
    data: dict[str, Any] = {}
    folders: dict[str, Path] = {}
    for source, own in chain:
        if "unit" in own and units.is_per_mass(str(own["unit"])) != units.is_per_mass(
            str(data.get("unit"))
        ):
            data.pop("specimen", None)  # a mass says nothing of a level per volume, nor the reverse
        data = _merged(data, own)
        folders |= dict.fromkeys(own, source.parent)
    problems: list[str] = []
    sources = _numbered("method", [source for source, _ in chain if not is_built_in(source)])
    rules = None
    try:
        if isinstance(data.get("rules"), str):
            place = f"{path.name}, rules: "
            rules, files = load_rules_with_sources(
                locate("rules", data["rules"], folders["rules"], place)
            )
            sources |= _numbered("rules", files)
    except InputError as error:
        problems += error.problems
    try:
        if isinstance(data.get("validation"), str):
            from pipeline.inputs.study_limits import apply_limits

            data, sources["validation"] = apply_limits(data, folders["validation"], path.name)
    except InputError as error:
        problems += error.problems
    data, faults = settle_ions(data)
    problems += [placed(path.name, fault) for fault in (*faults, *method_problems(data))]
    try:
        method = parse_document(data, Method, path.name)
    except InputError as error:
        raise InputError(*error.problems, *problems) from None
    if rules:
        problems += [placed(path.name, fault) for fault in rule_problems(method, rules)]
    if problems or rules is None:
        raise InputError(*problems)
    if method.profile:
        sources["profile"] = folders["profile"] / method.profile.replace("\\", "/")
    return LoadedMethod(method, rules, sources)


def _numbered(role: str, files: list[Path]) -> dict[str, Path]:
    """The file itself under `role`, and those it extends as `role-2`, `role-3`."""
    return {role + (f"-{n}" if n > 1 else ""): file for n, file in enumerate(reversed(files), 1)}


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in own.items():
        inherited = base.get(key)
        if isinstance(value, dict) and isinstance(inherited, dict):
            merged[key] = _merged(inherited, value)
        elif key in _COMPOUND_LISTS and isinstance(value, list) and isinstance(inherited, list):
            merged[key] = _merged_compounds(inherited, value)
        elif value is not None or key in ("name", "rules"):
            merged[key] = value
        else:
            merged.pop(key, None)
    return merged


def _merged_compounds(inherited: list[Any], own: list[Any]) -> list[Any]:
    """An entry changes the inherited compound of its name, `remove: true` drops it, others are new."""
    compounds = list(inherited)
    places = {fold(str(c.get("name"))): i for i, c in enumerate(inherited) if isinstance(c, dict)}
    for entry in own:
        place = places.pop(fold(str(entry.get("name"))), None) if isinstance(entry, dict) else None
        if place is None:
            compounds.append(entry)
        elif str(entry.get("remove")).lower() == "true":
            compounds[place] = None
        else:
            compounds[place] = _merged(compounds[place], entry | {"name": compounds[place]["name"]})
    return [compound for compound in compounds if compound is not None]
