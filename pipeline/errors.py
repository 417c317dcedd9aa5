"""The errors that users see. Each problem names its place, its cause and its cure."""

from collections.abc import Iterable
from difflib import get_close_matches

from pipeline.messages import joined, message


class InputError(Exception):
    """The input cannot be used. `problems` lists everything that was found wrong with it."""

    def __init__(self, *problems: str) -> None:
        super().__init__(*problems)
        self.problems = problems

    def __str__(self) -> str:
        return joined(self.problems, "\n")


class UnreadableRunError(InputError):
    """One instrument run cannot be read. The rest of its batch can still be processed."""


class SetupError(InputError):
    """The fault is in the installation or in a service, not in the batch, which is worth another try."""


def suggest(word: str, known: Iterable[str]) -> str:
    """The cure for an unknown word: its nearest known one, else all of them.

    >>> suggest("Calibartor", ["calibrator", "blank"])
    'Did you mean "calibrator"?'
    """
    by_folded = {option.casefold(): option for option in known}
    nearest = get_close_matches(word.casefold(), by_folded, n=1)
    if nearest:
        return message('Did you mean "{word}"?', word=by_folded[nearest[0]])
    return message("Use one of: {words}.", words=joined(by_folded.values()))
