"""What the names of a batch's runs say: blank, calibrator, 25 µg/mL.

A case sample that is taken for a control is never reported. So a name is a control's only if every
part of it is accounted for; one with an id or a strange word in it stays a sample's.
"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from pipeline.files.decode import narrow
from pipeline.inputs.naming import NUMBER, UNIT, amount_in_name
from pipeline.inputs.sequence.words import CHINESE, SOLVENT, matrix_of

DOUBLE_BLANK, SOLVENT_BLANK = "double blank", "solvent blank"
_S = r"[-_ ]?"
_KINDS = {
    "spike": (rf"spiked?|spk|pos(?:itive)?{_S}(?:control|ctrl)", "添加|加标|阳性对照"),
    "solvent": (
        rf"(?:solvent|reagent){_S}(?:blank|blk)|solvent|wash|rinse|flush",
        "溶剂空白|试剂空白|空白溶剂|溶剂|洗针|冲洗",
    ),
    DOUBLE_BLANK: (rf"(?:double|dbl){_S}(?:blank|blk)|dblk", "双空白"),
    "blank": (rf"blank|blk|blnk|neg(?:ative)?{_S}(?:control|ctrl|qc)", "空白|阴性对照|阴性质控"),
    "qc": (rf"[lmh]?qc[lmh]?|quality{_S}control|check|chk|ccv|icv", "质控"),
    "calibrator": (
        r"cal(?:ib(?:rator|ration|rant)?|curve)?|curve",
        "标准曲线|工作曲线|校准|标曲|曲线",
    ),
    "standard": ("std|standard", "标准工作液|标准溶液|标准品|对照品|标准|标液|标样|混标"),
}
"""Of several in one name, the earliest holds: a "blank spike" is a spike, a "check standard" a QC."""
_ANY_KIND = "|".join(f"((?<![a-z])(?:{en})(?![a-z])|{zh})" for en, zh in _KINDS.values())
_KIND = re.compile(rf"(?:{_ANY_KIND})(?:{_S}(?:sample(?![a-z])|样品|样本|样))?")
_LEVEL = re.compile(rf"({NUMBER})[ _]?({UNIT}|[nuµμ](?:g|m|mol/l)(?![a-z]))", re.IGNORECASE)
_DATE = re.compile(
    r"(?<!\d)(?:20\d\d[-_.]?(?:0[1-9]|1[0-2])[-_.]?(?:[0-2]\d|3[01])"
    r"|\d\d?(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)\d{2,4})(?!\d)"
)
_REPLICATE = re.compile(r"(?<![a-z])(?:rep(?:licate)?|inj(?:ection)?|r)[-_ ]?\d\d?(?!\d)")
_ID = re.compile(r"\d\d[-/_]\d{3}|(?<![a-z])[a-km-z]\d")
_LONG_ID = re.compile(r"\d{2,}(?:[-/_]\d+)*[-/_]\d{2,}|\d{4,}")
_FACTOR = r"(?<![\d.])([1-9]\d*(?:\.\d+)?)(?![\d.])"
_DILUTED = r"(?:(?<![a-z])dil(?:ut[a-z]+|n)?(?![a-z])|稀释)"
_DILUTIONS = (
    rf"{_DILUTED}\W?_?(?:1[:/]|[x×]){_FACTOR}",
    rf"(?:{_DILUTED}\W?_?|[-_ (]){_FACTOR}(?:[x×](?![a-z\d])|倍|-?fold)",
    rf"[-_ (]1:{_FACTOR}|[-_ (]×{_FACTOR}|\bdf[=:]?{_FACTOR}",
)
_NEIGHBOUR = re.compile(r"(?i)(?<![a-z])(?:after|before)(?![a-z])")
_LEAST_USES = 3
_WORD = re.compile(rf"[^\W\d_{CHINESE}]+|[{CHINESE}]+")
_USUAL = frozenset(
    """low mid middle med medium high lo hi lloq uloq loq lod level lvl lev mix mixed mixture pool
    pooled matrix whole system simulated method extraction extracted working solution sol stock neat
    is istd with without no in of and pre post start end first last final initial new fresh rerun
    repeat dup duplicate point zero needle carryover water acn etoh ipa mobile phase
    reinj reinject reinjection retest 复测 重测 复进 重进 重复 平行 平行样 第 针 次
    低 中 高 低浓度 中浓度 高浓度 浓度 点 基质 内标 溶液 混合 水""".split()
)
_OF_A_CASE = re.compile(
    r"^(?:sample|case|exhibit|item|specimen|patient|subject|donor|unknown|unk|evidence|tablet|powder"
    r"|pill|swab|syringe|gastric|stomach|nail|mr|mrs|ms)$|检材|样品|样本|案|嫌疑|疑似|死者|片|粉末|晶体|缴获"
)


@dataclass(frozen=True, slots=True)
class Reading:
    """`kind` is what the name's words suggest, or "level" if it gives only that. It is `certain` if
    nothing else in the name speaks against it. `numbers` follow the word, and have no unit."""

    kind: str = ""
    certain: bool = False
    level: str = ""
    numbers: tuple[float, ...] = ()
    words: tuple[str, ...] = ()
    names_matrix: bool = False


@dataclass(slots=True)
class _Parts:
    kinds: list[str] = field(default_factory=list)
    level: str = ""
    numbers: tuple[float, ...] = ()
    rest: str = ""

    @property
    def words(self) -> list[str]:
        return _WORD.findall(self.rest)


def read_names(names: Sequence[str], compounds: Iterable[str] = ()) -> list[Reading]:
    """Each name, in the light of the others. The names of `compounds` are no strange words.

    >>> [(r.kind, r.certain) for r in read_names(["MeOH blk", "QC-L 2", "24-0117 wash", "Calloway"])]
    [('solvent blank', True), ('qc', True), ('solvent', False), ('', False)]
    """
    parts = [_parts(name) for name in _without_what_all_share([narrow(name) for name in names])]
    plain = [part for part in parts if not (part.kinds or part.level)]
    distinct = {name: part for name, part in zip(names, parts, strict=True) if part not in plain}
    uses = Counter(word for part in distinct.values() for word in set(part.words))
    known = {word for word, count in uses.items() if count >= _LEAST_USES}
    known -= {word for part in plain for word in part.words}
    known |= {word for compound in compounds for word in _WORD.findall(compound.casefold())}
    cases = {_bare(part.rest) for part in plain if not matrix_of(part.rest)} - {""}
    return [_reading(part, known, cases) for part in parts]


def marks_of_a_case(text: str) -> set[str]:
    """The ids in a part of a name, and the words that no control needs.

    >>> sorted(marks_of_a_case("MeOH 20240513 rep2 Ova 2024-17 1000"))
    ['2024-17', 'ova']
    """
    parts = _parts(_NEIGHBOUR.split(narrow(text))[0])
    ids = {found for found in _LONG_ID.findall(parts.rest) if not _is_round(found)}
    words = (word for word in parts.words if len(word) > 1 or not word.isascii())
    return ids | {word for word in words if word not in _USUAL and not matrix_of(word)}


def matrices_in(text: str) -> set[str]:
    return set(filter(None, map(matrix_of, _WORD.findall(narrow(text).casefold())))) - {SOLVENT}


def dilution_in(name: str) -> float | None:
    """Only where the number is plainly a factor: `dil2` may be the second dilution.

    >>> [dilution_in(n) for n in ("A1稀释10倍", "A1_5x", "A1 dil 1:20", "A1_dil2", "24-0311X")]
    [10.0, 5.0, 20.0, None, None]
    """
    found = re.search("|".join(_DILUTIONS), narrow(name).casefold())
    return float(found[found.lastindex or 1]) if found else None


def _without_what_all_share(names: list[str]) -> list[str]:
    """A batch's own name or date, and a running number in front, say nothing of one run."""
    pieces = [re.split(r"([-_ ]+)", name) for name in names]
    if len(set(names)) < 3:
        return names
    shared = set.intersection(*({piece.casefold() for piece in own[::2]} for own in pieces))
    shared = {piece for piece in shared if not (_KIND.search(piece) or _LEVEL.search(piece))}
    shared = {
        piece for piece in shared if not (_OF_A_CASE.search(piece) or re.fullmatch(UNIT, piece))
    }
    firsts = {own[0] for own in pieces if len(own) > 2 and re.fullmatch(r"\d{1,3}", own[0])}
    counted = len(firsts) == len(names) and max(map(int, firsts)) < 3 * len(names)
    return [
        "".join(piece for piece in own[counted:] if piece.casefold() not in shared)
        for own in pieces
    ]


def _parts(name: str) -> _Parts:
    found = _Parts()
    if level := _LEVEL.search(name):
        has_slash = re.fullmatch(UNIT, level[2], re.IGNORECASE)
        found.level = amount_in_name(level[1], level[2] if has_slash else "")
        found.level += "" if has_slash else f" {level[2]}"
        name = f"{name[: level.start()]} {name[level.end() :]}"
    name = name.casefold()
    before = _NEIGHBOUR.split(name)[0]
    name = _REPLICATE.sub(" ", _DATE.sub(" ", before if _KIND.search(before) else name))
    for word in _KIND.finditer(name):
        found.kinds.append(list(_KINDS)[(word.lastindex or 1) - 1])
        if numbers := re.match(
            rf"[-_ ]*({NUMBER})(?:[-_ (]+(?!0\d)({NUMBER}))?", name[word.end() :]
        ):
            found.numbers = tuple(
                float(amount_in_name(number, "").replace(",", "."))
                for number in filter(None, numbers.groups())
            )
    found.rest = _KIND.sub(" ", name)
    if not found.kinds and not found.level and SOLVENT in map(matrix_of, found.words):
        found.kinds.append("solvent")
    return found


def _bare(text: str) -> str:
    return " ".join(re.findall(r"[^\W_]+", text))


def _reading(parts: _Parts, known: set[str], cases: set[str]) -> Reading:
    matrices = set(map(matrix_of, parts.words)) - {None}
    kind = next((kind for kind in _KINDS if kind in parts.kinds), "level" if parts.level else "")
    if kind == "blank" and SOLVENT in matrices:
        kind = SOLVENT_BLANK
    own = [w for w in parts.words if w not in _USUAL and not matrix_of(w)]
    strange = [
        word
        for word in own
        if _OF_A_CASE.search(word)
        or not (word in known or (len(word) == 1 and word.isascii() and parts.kinds))
    ]
    numbers = re.findall(NUMBER, parts.rest)
    may_be_level = kind in ("calibrator", "standard", "qc", "spike")
    certain = bool(kind) and not (
        strange
        or _ID.search(parts.rest)
        or len(numbers) > (2 if parts.kinds else 0)
        or any(re.fullmatch(r"\d{4,}", n) and not (may_be_level and _is_round(n)) for n in numbers)
        # "17 wash" beside "17" is that case's, but "Cal 1" is not sample 1's.
        or (_bare(parts.rest) in cases and (not parts.numbers or len(_bare(parts.rest)) > 2))
        or (kind == "solvent" and bool(matrices - {SOLVENT}))  # the washings of hair
    )
    return Reading(
        kind,
        certain,
        parts.level,
        parts.numbers,
        tuple(word for word in own if len(word) > 1),
        bool(matrices - {SOLVENT}),
    )


def _is_round(number: str) -> bool:
    return bool(re.fullmatch(r"[1-9]\d?[05]0+", number) or re.fullmatch(r"[1-9]\d?00+", number))
