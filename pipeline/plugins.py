"""Readers and stages that other packages add, through entry points."""

from functools import cache
from importlib.metadata import entry_points
from typing import Any

from pipeline.errors import SetupError
from pipeline.messages import message


@cache
def load_plugins(group: str) -> dict[str, Any]:
    """What installed packages offer under `group`, by name, in the order of the names."""
    loaded = {}
    for point in sorted(entry_points(group=group), key=lambda point: point.name):
        try:
            loaded[point.name] = point.load()
        except Exception as error:
            raise SetupError(
                message(
                    'The plug-in "{name}" ({target}) does not load: {error}. Repair or uninstall it.',
                    name=point.name,
                    target=point.value,
                    error=error,
                )
            ) from None
    return loaded
