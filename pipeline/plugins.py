"""Readers and stages that other packages add, through entry points."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from pipeline.errors import SetupError


@cache
def load_plugins(group: str) -> dict[str, Any]:
    """What installed packages offer under `group`, by name, in the order of the names."""
    loaded = {}
    for point in sorted(entry_points(group=group), key=lambda point: point.name):
        try:
            loaded[point.name] = point.load()
        except Exception as error:
            raise SetupError(
                f'The plug-in "{point.name}" ({point.value}) does not load: {error}. '
                "Repair or uninstall it."
            ) from None
    return loaded
