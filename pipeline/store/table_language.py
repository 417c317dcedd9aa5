"""The language of the reasons and statements in `results.csv`, which other programs read.

It is that of the reports, unless the setting names another. The command line sets English there
when only the system chose Chinese, so that one command gives the same tables on every computer.
"""

import os
from collections.abc import Mapping
from typing import Any

from pipeline.text import Language

SETTING = "TOXPEAK_TABLE_LANG"


def table_language(reports: Language) -> Language:
    chosen = os.environ.get(SETTING, "").strip().lower() or reports
    return "zh" if chosen.startswith("zh") else "en"


def recorded_table_language(manifest: Mapping[str, Any]) -> Language:
    return manifest.get("table_language") or manifest.get("language", "en")


def keep_table_language(manifest: Mapping[str, Any]) -> None:
    """For a command that saves these results again."""
    os.environ[SETTING] = recorded_table_language(manifest)
