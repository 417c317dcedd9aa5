"""Which language the user wants, and a process that can print it and name files in it."""

import codecs
import io
import os
import re
import sys
import unicodedata
from collections.abc import Sequence
from itertools import pairwise

from flows.cli import console
from pipeline.errors import InputError
from pipeline.messages import message
from pipeline.store.table_language import SETTING as TABLE_SETTING
from pipeline.text import Language

SETTING = "TOXPEAK_LANG"
_LOCALE_VARIABLES = ("LC_ALL", "LC_MESSAGES", "LANG")
_BETWEEN_NAMES = re.compile(r"""[\s"'<>,]""")
_WINDOWS_CHINESE = 0x04  # the primary language: the low ten bits of a language identifier


def settle_language(arguments: Sequence[str]) -> None:
    """Take the language of `--lang`, else of the setting, else of the system.

    It is needed before the arguments are parsed, since their errors and help are given in it.
    """
    asked = _language_in(_flag(arguments)) or _language_in(os.environ.get(SETTING, ""))
    lang = asked or _system_language()
    if not asked and lang != "en":
        os.environ.setdefault(TABLE_SETTING, "en")
    console.choose_language(lang)
    _prepare_streams(lang)
    for setting in (SETTING, TABLE_SETTING):
        value = os.environ.get(setting, "").strip()
        if value and not _language_in(value):
            raise InputError(
                message('{setting} is "{value}". Set it to en or zh.', setting=setting, value=value)
            )


def _flag(arguments: Sequence[str]) -> str:
    words = [part for word in arguments for part in re.split(r"(?<=^--lang)=", word)]
    words = words[: words.index("--")] if "--" in words else words
    return dict(pairwise(words)).get("--lang", "")


def _system_language() -> Language:
    """Chinese where the system's own messages are, and English everywhere else."""
    name = next(filter(None, map(os.environ.get, _LOCALE_VARIABLES)), "")
    if sys.platform == "win32" and not _language_in(name):
        import ctypes

        shown = ctypes.windll.kernel32.GetUserDefaultUILanguage()
        return "zh" if shown & 0x3FF == _WINDOWS_CHINESE else "en"
    # As in gettext, LANGUAGE lists preferences, and the C locale overrules it.
    wished = [] if name in ("C", "POSIX") else os.environ.get("LANGUAGE", "").split(":")
    return next(filter(None, map(_language_in, (*wished, name))), "en")


def _language_in(name: str) -> Language | None:
    """
    >>> [_language_in(name) for name in ("zh_CN.GBK", "zh-Hans", "EN", "de_DE")]
    ['zh', 'zh', 'en', None]
    """
    code = re.split(r"[-_.@]", name.strip().lower())[0]
    return "zh" if code == "zh" else "en" if code == "en" else None


def restart_for_chinese_file_names() -> None:
    """Start again in Python's UTF-8 mode where the locale has no way to name a Chinese file."""
    if _holds_chinese(sys.getfilesystemencoding()) or os.environ.get("PYTHONUTF8") == "1":
        return
    os.execve(sys.executable, sys.orig_argv, os.environ | {"PYTHONUTF8": "1"})


def misencoded_name(error: UnicodeEncodeError) -> str:
    """What to say of a file name that is not in the system's encoding, or cannot be put in it."""
    before = _BETWEEN_NAMES.split(error.object[max(error.start - 200, 0) : error.start])[-1]
    after = _BETWEEN_NAMES.split(error.object[error.start : error.end + 200])[0]
    return message(
        "{name}: this name does not fit the system's encoding, {encoding}. Rename the file, or "
        "unpack its archive again with the right encoding (unzip -O gbk), under a UTF-8 locale.",
        name=before + after,
        encoding=sys.getfilesystemencoding(),
    )


def _prepare_streams(lang: Language) -> None:
    """Let any text be printed. Chinese goes out as UTF-8 where the stream's encoding has none."""
    codecs.register_error("toxpeak-nearest", _nearest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            fits = lang == "en" or _holds_chinese(stream.encoding)
            stream.reconfigure(
                encoding=stream.encoding if fits else "utf-8", errors="toxpeak-nearest"
            )


def _holds_chinese(encoding: str) -> bool:
    return b"?" not in "检验报告".encode(encoding, "replace")


def _nearest(error: UnicodeError) -> tuple[str, int]:
    """A sign that the encoding lacks: its plain form, as 2 for ², else its escape."""
    assert isinstance(error, UnicodeEncodeError)
    sign = error.object[error.start]
    plain = {"−": "-", "–": "-", "µ": "u", "μ": "u"}.get(sign) or unicodedata.normalize(
        "NFKC", sign
    )
    shown = plain if plain.isascii() else sign.encode("ascii", "backslashreplace").decode()
    return shown, error.start + 1
