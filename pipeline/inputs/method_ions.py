"""Bring each compound's ions into one form, and check that they suit the method's detection."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any

from pipeline.inputs.formula import adduct_mz
from pipeline.inputs.ions import Ion, parse_ion
from pipeline.messages import message, placed

_SAME_PRECURSOR = 0.02


def instruments(data: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
    """The method and its assay, each with the words that lead to it."""
    yield "", data
    if isinstance(data.get("assay"), dict):
        yield placed("assay", ""), data["assay"]


def entries(section: dict[str, Any], key: str) -> list[dict[str, Any]]:
    """The compounds under `key`. What has the wrong shape is left for the model to report."""
    listed = section.get(key)
    return (
        [entry for entry in listed if isinstance(entry, dict)] if isinstance(listed, list) else []
    )


def settle_ions(data: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """The method's data with plain ion labels, and what is wrong with its ions."""
    data, problems = deepcopy(data), []
    for prefix, section in instruments(data):
        detection = str(section.get("detection")).lower().replace("/", "")
        for key in ("analytes", "internal_standards"):
            for compound in entries(section, key):
                try:
                    _settle(compound, detection)
                except ValueError as error:
                    problems.append(
                        message(
                            '{prefix}{key}, "{name}", ions: {error}.',
                            prefix=prefix,
                            key=key,
                            name=compound.get("name"),
                            error=error,
                        )
                    )
    return data, problems


def _settle(compound: dict[str, Any], detection: str) -> None:
    written = compound.get("ions") or []
    ions = [parse_ion(str(ion)) for ion in (written if isinstance(written, list) else [written])]
    if detection != "msms" and any(ion.parts for ion in ions):
        raise ValueError(message("only transitions can be summed. List the ions one by one"))
    if detection == "hrms":
        ions = _accurate_ions(compound, ions)
    elif detection == "signal" and ions:
        raise ValueError(
            message("a detector signal has no ions. Remove them, or change `detection`")
        )
    elif detection in ("ms", "msms") and not ions:
        raise ValueError(message("there are none. List them, the quantifier first"))
    elif detection == "msms" and not all(
        part.precursor for ion in ions for part in ion.parts or [ion]
    ):
        raise ValueError(message('`detection: msms` needs transitions. Write each as "150.1>91.1"'))
    elif detection == "ms" and any(ion.precursor for ion in ions):
        raise ValueError(
            message("`detection: ms` takes single m/z values. For transitions use msms")
        )
    single = [part for ion in ions for part in ion.parts or [ion]]
    if len({(ion.precursor, ion.mz, ion.collision_energy) for ion in single}) < len(single):
        raise ValueError(message("one ion is listed twice, and cannot confirm itself. Remove one"))
    compound["ions"] = [ion.label for ion in ions]


def _accurate_ions(compound: dict[str, Any], ions: list[Ion]) -> list[Ion]:
    if compound.get("formula"):
        adduct = compound.get("adduct") or (
            "[M-H]-" if compound.get("polarity") == "negative" else "[M+H]+"
        )
        if not isinstance(adduct, str):
            raise ValueError(message('put quotes round the adduct, as in "[M+H]+"'))
        precursor = parse_ion(f"{adduct_mz(str(compound['formula']), adduct):.6f}")
        compound["adduct"] = adduct
        compound.setdefault(
            "polarity", "positive" if adduct.rstrip(".•").endswith("+") else "negative"
        )
    elif ions:
        precursor = parse_ion(ions[0].label.partition(">")[0])
    else:
        raise ValueError(
            message("give `formula` and `adduct`, or list the precursor's exact m/z first")
        )
    theory = float(precursor.label)
    if any(ion.precursor and abs(ion.precursor - theory) > _SAME_PRECURSOR for ion in ions):
        raise ValueError(
            message(
                "a fragment names another precursor than {label}. Correct it", label=precursor.label
            )
        )
    fragments = [ion for ion in ions if abs((ion.mz or 0) - theory) > _SAME_PRECURSOR]
    return [
        precursor,
        *(parse_ion(f"{precursor.label}>{i.label.split('>')[-1]}") for i in fragments),
    ]
