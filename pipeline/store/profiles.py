"""Write a profile. An earlier revision is never lost, since results may rest on it."""

from itertools import count
from pathlib import Path
from typing import Any

import yaml

from pipeline.errors import InputError
from pipeline.inputs.profile_file import StoredProfile, TaughtCompound, read_profile
from pipeline.messages import message
from pipeline.store.folder import write_whole

_HEAD = """\
# A toxpeak integration profile: settings only, and no factor on any area.
# rt, width_s and neighbours say which peak it is. start_widths and end_widths are its bounds,
# from its apex, in its own widths at half height. What is not given is found automatically.
# toxpeak 积分模板：仅含积分设置，不含任何峰面积系数。
# rt、width_s 和 neighbours 指明是哪个峰；start_widths 和 end_widths 为积分起止点距峰顶的距离，
# 以该峰自身的半峰宽为单位。未给出的设置均自动确定。
"""


def earlier_profile(path: Path, method: str) -> StoredProfile | None:
    """What is at `path`. Only a profile of the same method may be written over."""
    if path.is_dir():
        raise InputError(
            message(
                "{path}: it is a folder. Name a file, such as {example}.",
                path=path,
                example=path / "profile.yaml",
            )
        )
    if not path.exists() or not path.stat().st_size:
        return None
    try:
        earlier = read_profile(path)
    except InputError as error:
        refusal = message(
            "{path}: it is there already, and is no sound profile. Choose another name.", path=path
        )
        raise InputError(refusal, *error.problems) from None
    if earlier.method != method:
        raise InputError(
            message(
                '{path}: it is the profile of the method "{other}". Choose another name.',
                path=path,
                other=earlier.method,
            )
        )
    return earlier


def write_profile(path: Path, profile: StoredProfile) -> int:
    """Gives the revision. One that holds the same settings already is left as it is."""
    revision = 1
    if earlier := earlier_profile(path, profile.method):
        if earlier == profile.model_copy(update={"revision": earlier.revision}):
            return earlier.revision
        names = (f"{path.stem}.revision-{earlier.revision}{'+' * n}{path.suffix}" for n in count())
        kept = next(free for free in map(path.with_name, names) if not free.exists())
        write_whole(kept, path.read_bytes())
        revision = earlier.revision + 1
    data: dict[str, Any] = {"format": 1, "revision": revision, "method": profile.method}
    lists = {
        "left_alone": [*profile.left_alone],
        "compounds": [*map(_as_data, profile.compounds)],
        "assay": [*map(_as_data, profile.assay)],
    }
    data |= {key: entries for key, entries in lists.items() if entries}
    text = yaml.dump(data, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=100)
    write_whole(path, (_HEAD + text).encode())
    return revision


def _as_data(compound: TaughtCompound) -> dict[str, Any]:
    data = compound.model_dump(mode="json", exclude_defaults=True)
    neighbours = data.pop("neighbours", None)
    return data | ({"neighbours": neighbours} if neighbours else {})


class _Dumper(yaml.SafeDumper):
    """Puts each neighbour on one line."""

    def represent_mapping(self, tag: str, mapping: Any, flow_style: Any = None) -> yaml.MappingNode:
        return super().represent_mapping(tag, mapping, "offset_min" in mapping)
